# Export the public data sets that the tests read, and compute the other tools' answers on them.
#
#   Rscript tests/outside_data.R FOLDER [CLONE_OF_SJR_STURGEON]
#
# A step whose package or file is missing is reported and left out. Nothing is downloaded.
# book/outside_data.md gives the sources, and says which steps have been tried.

arguments <- commandArgs(trailingOnly = TRUE)
if (!length(arguments) %in% 1:2) {
  stop("usage: Rscript tests/outside_data.R FOLDER [CLONE_OF_SJR_STURGEON]")
}
if (!requireNamespace("jsonlite", quietly = TRUE)) stop("install the package jsonlite")
for (part in c("methods", "california", "saint_john")) {
  dir.create(file.path(arguments[1], part), recursive = TRUE, showWarnings = FALSE)
}
folder <- normalizePath(arguments[1])

attempt <- function(label, step) {
  outcome <- tryCatch({ step; "done" }, error = function(e) paste("LEFT OUT:", conditionMessage(e)))
  cat(label, ": ", outcome, "\n", sep = "")
}

dataset <- function(name, package) {
  loadNamespace(package)
  get(data(list = name, package = package, envir = environment()))
}

export <- function(name, table, row_names = FALSE) {
  attempt(name, {
    force(table)  # first, so that a failure leaves no empty file
    write.csv(table, file.path(folder, name), row.names = row_names, na = "")
  })
}

exported <- function(name, ...) {
  if (!file.exists(file.path(folder, name))) stop(name, " is missing")
  read.csv(file.path(folder, name), check.names = FALSE, ...)
}

# ---- The data

attempt("methods/dipper.inp", {
  birds <- dataset("dipper", "RMark")
  groups <- ifelse(birds$sex == "Male", "1 0", "0 1")
  writeLines(paste(birds$ch, groups, ";"), file.path(folder, "methods/dipper.inp"))
})
export("methods/CutthroatAL.csv", dataset("CutthroatAL", "FSA"))
export("methods/SpotVA1.csv", dataset("SpotVA1", "FSA"))
export("methods/rockbass.csv", dataset("rockbass", "fishmethods"))
export("methods/alkdata.csv", dataset("alkdata", "fishmethods"))
export("methods/engel.csv", dataset("engel", "quantreg"))
export("methods/gillnet.csv", with(dataset("gillnet", "TropFishR"), {
  setNames(data.frame(midLengths, CatchPerNet_mat), c("midLength", paste0("mesh_", meshSizes)))
}))
export("methods/matrix_whale.csv", dataset("whale", "popbio"), TRUE)
export("methods/matrix_teasel.csv", dataset("teasel", "popbio"), TRUE)
export("methods/matrix_tortoise_med.high.csv", dataset("tortoise", "popbio")$med.high, TRUE)
for (name in c("trammel_catch", "age_dist", "fin_ray_aging")) {
  export(paste0("california/", name, ".csv"), dataset(name, "spopmodel"))
}

cloned <- function(name) {
  if (is.na(arguments[2])) stop("no clone of SJR_sturgeon was named")
  normalizePath(file.path(arguments[2], name), mustWork = TRUE)
}
export("saint_john/landings_1880_2006.csv", {
  landings <- as.data.frame(readxl::read_excel(cloned("data/Table_4_Bradford_2016.xlsx")))
  replace(landings, is.na(landings), 0)
})
export("saint_john/catch_by_fleet.csv", read.csv(cloned("processed_data/catch.csv")))
export("saint_john/assessment_results.csv", read.csv(cloned("tables/SSN_1891_2020.csv")))

# ---- The other tools' answers. Entries already in answers.json stay, unless computed afresh.

answers_file <- file.path(folder, "answers.json")
answers <- if (file.exists(answers_file)) jsonlite::read_json(answers_file) else list()

replaced <- function(entries, keys, value) {
  if (!length(keys)) return(value)
  entries <- as.list(entries)
  entries[[keys[1]]] <- replaced(entries[[keys[1]]], keys[-1], value)
  entries
}

answer <- function(topic, name, value) {
  keys <- c(topic, name)
  attempt(paste(c("answers.json", keys), collapse = " > "), answers <<- replaced(answers, keys, value))
}

each <- function(names, compute) sapply(names, compute, simplify = FALSE)

export("methods/alkdata_answers.csv", {
  key <- fishmethods::alkprop(exported("methods/alkdata.csv"))$results
  data.frame(prop = key$prop, se = key$SE)
})

for (name in paste0("matrix_", c("whale", "teasel", "tortoise_med.high"), ".csv")) {
  answer("matrices", name, {
    projection <- as.matrix(exported(file.path("methods", name), row.names = 1))
    found <- popbio::eigen.analysis(projection)
    list(
      lambda = popbio::lambda(projection),
      stable_distribution = unname(found$stable.stage),
      reproductive_value = unname(found$repro.value),
      elasticities = unname(found$elasticities),
      damping_ratio = found$damping.ratio
    )
  })
}

catch_curves <- function(catch, ages) {
  slope <- function(...) summary(FSA::catchCurve(n ~ age, catch, ages2use = ages, ...))["Z", 1]
  robson <- summary(FSA::chapmanRobson(n ~ age, catch, ages2use = ages))
  list(
    ages = range(ages),
    z_regression = slope(),
    z_weighted = slope(weighted = TRUE),
    chapman_robson_s = robson["S", 1] / 100,
    chapman_robson_s_se = robson["S", 2] / 100,
    z_bias_corrected = robson["Z", 1],
    z_poisson = -coef(glm(n ~ age, poisson, catch[catch$age %in% ages, ]))[["age"]]
  )
}
answer("catch_curves", "miranda_bettoli_catch_at_age.csv", {
  catch_curves(exported("methods/miranda_bettoli_catch_at_age.csv"), 3:10)
})
answer("catch_curves", "rockbass.csv", {
  counts <- table(exported("methods/rockbass.csv")$age)
  catch_curves(data.frame(age = as.numeric(names(counts)), n = as.vector(counts)), 6:11)
})

answer("growth", "SpotVA1.csv", {
  spot <- exported("methods/SpotVA1.csv")
  fit <- nls(tl ~ linf * (1 - exp(-k * (age - t0))), spot, list(linf = 16, k = 0.2, t0 = -2))
  c(as.list(coef(fit)), list(se = unname(sqrt(diag(vcov(fit)))), rss = deviance(fit)))
})

selectivity <- function(lengths, meshes, catch, curves, power = NULL) {
  nets <- list(midLengths = lengths, meshSizes = meshes, CatchPerNet_mat = unname(catch))
  each(curves, function(curve) {
    start <- if (curve == "binorm.sca") c(55, 4, 65, 4, 3)
    fit <- TropFishR::select_Millar(nets, start, curve, rel.power = power, plot = FALSE)
    list(deviance = fit$out[["Deviance", 1]], estimates = as.list(fit$estimates[, 1]))
  })
}
unimodal <- c("norm.loc", "norm.sca", "lognorm")
answer("selectivity", "gillnet.csv", {
  catch <- exported("methods/gillnet.csv")
  meshes <- as.numeric(sub("mesh_", "", names(catch)[-1]))
  selectivity(catch$midLength, meshes, as.matrix(catch[-1]), c(unimodal, "binorm.sca"))
})
answer("selectivity", "trammel_catch.csv", {
  fish <- exported("california/trammel_catch.csv")
  catch <- unclass(table(5 * floor(fish$FL / 5) + 2.5, fish$MeshSize))
  selectivity(as.numeric(rownames(catch)), as.numeric(colnames(catch)), catch, unimodal, c(1, 1, 2))
})

answer("quantile_regression", "engel.csv", each(c("0.5", "0.9"), function(quantile) {
  fit <- quantreg::rq(foodexp ~ income, as.numeric(quantile), exported("methods/engel.csv"))
  errors <- function(method) unname(coef(summary(fit, se = method))[, 2])
  list(
    intercept = coef(fit)[[1]], slope = coef(fit)[[2]], loss = fit$rho,
    se_iid = errors("iid"), se_nid = errors("nid")
  )
}))

dipper_answer <- function(model, value) answer("mark_recapture", c("dipper.inp", model), value)
# RMark runs program MARK, which is installed separately.
mark <- function(survival = ~1, detection = ~1) {
  library(RMark)
  birds <- process.data(dataset("dipper", "RMark"))
  design <- make.design.data(birds)
  design$Phi$flood <- as.numeric(design$Phi$time %in% 2:3)
  model <- list(Phi = list(formula = survival), p = list(formula = detection))
  RMark::mark(birds, design, model.parameters = model, output = FALSE, delete = TRUE)$results
}
dipper_answer("phi(.)p(.)", with(mark(), list(
  minus_2_log_l = lnl, aicc = AICc,
  phi = real$estimate[1], phi_se = real$se[1], p = real$estimate[2], p_se = real$se[2]
)))
dipper_answer("phi(t)p(.)", list(minus_2_log_l = mark(survival = ~time)$lnl))
dipper_answer("phi(.)p(t)", list(minus_2_log_l = mark(detection = ~time)$lnl))
dipper_answer("phi(flood: intervals 2 and 3)p(.)", with(mark(survival = ~flood), list(
  minus_2_log_l = lnl,
  phi_normal = real$estimate[1], phi_flood = real$estimate[2], p = real$estimate[3]
)))
dipper_answer("goodness of fit, females", {
  females <- subset(dataset("dipper", "RMark"), sex == "Female")
  histories <- t(sapply(strsplit(females$ch, ""), as.numeric))
  total <- R2ucare::overall_CJS(histories, rep(1, nrow(histories)))
  list(chi_square = total$chi2, df = total$degree_of_freedom)
})

if (length(answers)) {
  jsonlite::write_json(answers, answers_file, auto_unbox = TRUE, digits = NA, pretty = TRUE)
}
