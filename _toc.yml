format: jb-book
root: book/index
parts:
  - caption: The five studies
    chapters:
      - {file: notebooks/kootenai_projection, title: "Kootenai: tags and hatchery"}
      - {file: notebooks/sacramento_harvest, title: "Sacramento: harvest"}
      - {file: notebooks/fraser_assessment, title: "Fraser: stock assessment"}
      - {file: notebooks/fraser_two_habitat, title: "Fraser: two habitats"}
      - {file: notebooks/minimum_viable_population, title: "Range-wide: viable size"}
  - caption: Together
    chapters:
      - file: book/scorecard
      - file: book/two_answers
  - caption: Reference
    chapters:
      - file: book/commands
