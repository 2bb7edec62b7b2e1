"""Turn the plain forms into Sphinx's figures, equations, admonitions and references."""

import re
from typing import Any

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.transforms import SphinxTransform
from sphinx.util.nodes import make_refnode

from sturgeon_core.report.conventions import mentions

_UNLINKED = (
    nodes.title,
    nodes.reference,
    nodes.literal,
    nodes.FixedTextElement,
    nodes.math,
    nodes.term,
    addnodes.pending_xref,
    addnodes.desc_signature,
)
_WORK = "cited-work"


class Conventions(SphinxTransform):
    """Runs on each page as it is read."""

    default_priority = 700  # before quotes are curled, and before labels are collected

    def apply(self, **kwargs: Any) -> None:
        """Boxes, then the things that are numbered, then the links to them."""
        self._admonitions()
        self._link(self._figures() | self._equations())

    def _admonitions(self) -> None:
        for quote in list(self.document.findall(nodes.block_quote)):
            if quote.children and (kind := _take_lead(first := quote[0], mentions.ADMONITION)):
                box = nodes.warning if kind == "Warning" else nodes.note
                quote.replace_self(box("", *quote.children[not first.astext() :]))

    def _figures(self) -> dict[tuple[str, str], str]:
        labels, image = {}, None
        for node in list(self.document.findall(nodes.Element)):
            if isinstance(node, nodes.image):
                image = node
            elif image is not None and (number := _take_lead(node, mentions.CAPTION)):
                label = labels["figure", number] = f"{self.env.docname}-figure-{number}".lower()
                _detach(image)
                (words,) = node.findall(nodes.emphasis)
                caption = nodes.caption("", "", *words.children)
                figure = nodes.figure("", image, caption, ids=[f"figure-{number}"], names=[label])
                self.document.note_explicit_target(figure)
                node.replace_self(figure)
                image = None
        return labels

    def _equations(self) -> dict[tuple[str, str], str]:
        labels, page = {}, self.env.docname
        domain: Any = self.env.get_domain("math")
        for block in list(self.document.findall(nodes.math_block)):
            if tag := mentions.EQUATION_TAG.search(block.astext()):
                label = labels["equation", tag[1]] = f"{page.rpartition('/')[2]}-{tag[1]}"
                block[:] = [nodes.Text(block.astext().replace(tag[0], ""))]
                domain.note_equation(page, label, location=block)
                number = domain.get_equation_number_for(label)
                block.attributes |= {"label": label, "number": number, "docname": page}
                block["ids"].append(nodes.make_id(f"equation-{label}"))
        return labels

    def _link(self, labels: dict[tuple[str, str], str]) -> None:
        explained: set[str] = set()
        for run in _runs_of_text(self.document):
            around = list(_ancestors(run[0]))
            if any(isinstance(node, _UNLINKED) for node in around):
                continue
            text = "".join(each.astext() for each in run)
            pieces = list(mentions.split(text, explained if _is_prose(around) else None))
            if len(pieces) > 1:
                parent, start = around[0], _place(run[0])
                linked = [node for piece in pieces for node in self._nodes(piece, labels)]
                parent[start : start + len(run)] = linked

    def _nodes(
        self, piece: str | mentions.Mention, labels: dict[tuple[str, str], str]
    ) -> list[nodes.Node]:
        if isinstance(piece, str):
            return [nodes.Text(piece)]
        kind, target, words = piece
        if kind == "term":
            return [self._reference("std", "term", target, words)]
        if kind == "work":
            return [self._reference("", _WORK, target, words)]
        if (kind, target) not in labels:
            return [nodes.Text(words)]
        if kind == "figure":
            return [self._reference("std", "numref", labels[kind, target], words)]
        return [
            nodes.Text("Eq.\N{NBSP}"),
            self._reference("math", "eq", labels[kind, target], words),
        ]

    def _reference(self, domain: str, kind: str, target: str, words: str) -> nodes.Node:
        return addnodes.pending_xref(
            words,
            nodes.inline(words, words, classes=[f"to-{kind}"]),
            refdomain=domain,
            reftype=kind,
            reftarget=target,
            refdoc=self.env.docname,
            refexplicit=False,
            refwarn=True,
        )


def cite(app: Sphinx, env: Any, node: Any, words: nodes.TextElement) -> nodes.Element | None:
    """Lead from the name of a work to its entry in the bibliography."""
    if node["reftype"] == _WORK:
        for entry in env.get_domain("cite").citations:
            if entry.key == node["reftarget"]:
                page = entry.bibliography_key.docname
                return make_refnode(app.builder, node["refdoc"], page, entry.citation_id, words)
    return None


def _take_lead(node: Any, pattern: re.Pattern[str]) -> str:
    """Remove the bold words that open a paragraph, if they match. Returns the pattern's group."""
    parts = [part for part in node.children if part.astext()] * isinstance(node, nodes.paragraph)
    if (
        parts
        and isinstance(parts[0], nodes.strong)
        and (lead := pattern.fullmatch(parts[0].astext()))
    ):
        node[:] = parts[1:]
        return lead[1]
    return ""


def _detach(node: Any) -> None:
    """Take a node from the page, with the containers that held nothing else."""
    while len(node.parent) == 1:
        node = node.parent
    node.parent.remove(node)


def _runs_of_text(document: nodes.document) -> list[list[nodes.Text]]:
    """Neighbouring text, which MyST splits at every escaped character."""
    runs: list[list[nodes.Text]] = []
    for text in document.findall(nodes.Text):
        if (place := _place(text)) and runs and text.parent[place - 1] is runs[-1][-1]:
            runs[-1].append(text)
        else:
            runs.append([text])
    return runs


def _place(node: Any) -> int:
    """By identity, since equal pieces of text compare equal."""
    return next(place for place, child in enumerate(node.parent.children) if child is node)


def _ancestors(node: Any) -> Any:
    while (node := node.parent) is not None:
        yield node


def _is_prose(around: list[Any]) -> bool:
    """A term's one link should not be spent on a table, the glossary itself or a folded cell."""
    return not any(
        isinstance(node, nodes.table | addnodes.glossary) or "tag_hide-output" in node["classes"]
        for node in around
    )
