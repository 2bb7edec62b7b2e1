"""Turn the plain forms into the HTML of a run's one-file report."""

import html
import re
from collections.abc import Iterator

from sturgeon_core.report.conventions import mentions, sources

_FIGURE = re.compile(
    rf"(<img [^>]*>)\s*<p><strong>{mentions.CAPTION.pattern}</strong> <em>(.*?)</em></p>", re.S
)
_BOX = re.compile(rf"<blockquote>(\s*<p><strong>{mentions.ADMONITION.pattern}</strong>)")
_EQUATION = re.compile(r'<span data-equation="(\d+)"></span>')
_ELEMENT = re.compile(r"(<(/?)(\w+)[^>]*>)")
_UNLINKED = {"a", "code", "pre", "math", "summary", "b", "h1", "h2", "h3", "h4"}
_NOT_PROSE = {"table", "details"}


def untagged(latex: str) -> tuple[str, str]:
    """An equation without its `\\tag`, and a mark that `finished` turns into its number."""
    tag = mentions.EQUATION_TAG.search(latex)
    if not tag:
        return latex, ""
    return latex.replace(tag[0], ""), f'<span data-equation="{tag[1]}"></span>'


def finished(body: str) -> str:
    """The report with its boxes, numbers and links, and then the terms and works that it names.

    Numbers are given afresh, since sections that the data did not reach are gone.
    """
    numbers: dict[str, dict[str, int]] = {"figure": {}, "equation": {}}

    def numbered(kind: str, written: str) -> int:
        return numbers[kind].setdefault(written, len(numbers[kind]) + 1)

    def figure(match: re.Match[str]) -> str:
        number = numbered("figure", match[2])
        caption = f"<figcaption><b>Fig. {number}.</b> {match[3]}</figcaption>"
        return f'<figure id="figure-{number}">{match[1]}{caption}</figure>'

    def equation(match: re.Match[str]) -> str:
        number = numbered("equation", match[1])
        return f'<span class="number" id="equation-{number}">({number})</span>'

    body = _BOX.sub(lambda match: f'<blockquote class="{match[2].lower()}">{match[1]}', body)
    body = _EQUATION.sub(equation, _FIGURE.sub(figure, body))
    named: dict[str, set[str]] = {"term": set(), "work": set()}
    return "".join(_linked(body, numbers, named)) + _terms(named["term"]) + _works(named["work"])


def _linked(
    body: str, numbers: dict[str, dict[str, int]], named: dict[str, set[str]]
) -> Iterator[str]:
    inside: list[str] = []
    parts = _ELEMENT.split(body)
    for text, tag, closes, name in zip(*(parts[i::4] for i in range(4)), strict=False):
        if _UNLINKED.intersection(inside):
            yield text
        else:
            explained = None if _NOT_PROSE.intersection(inside) else named["term"]
            for piece in mentions.split(html.unescape(text), explained):
                yield (
                    html.escape(piece, False)
                    if isinstance(piece, str)
                    else _link(piece, numbers, named)
                )
        yield tag
        if name in _UNLINKED | _NOT_PROSE:
            inside.remove(name) if closes else inside.append(name)
    yield parts[-1]


def _link(
    mention: mentions.Mention, numbers: dict[str, dict[str, int]], named: dict[str, set[str]]
) -> str:
    kind, target, words = mention
    if kind in named:
        named[kind].add(target)
        return f'<a class="{kind}" href="#{_anchor(kind, target)}">{html.escape(words, False)}</a>'
    if number := numbers[kind].get(target):
        return f'<a href="#{kind}-{number}">{words.split()[0]} {number}</a>'
    return words


def _anchor(kind: str, target: str) -> str:
    return f"{kind}-{target.lower().replace(' ', '-')}"


def _terms(used: set[str]) -> str:
    entries = [
        f'<dt id="{_anchor("term", key)}">{html.escape(", ".join(term.names))}</dt>'
        f"<dd>{html.escape(term.definition)}</dd>"
        for key, term in sources.terms().items()
        if key in used
    ]
    return f"\n<h2>Glossary</h2><dl>{''.join(entries)}</dl>" * bool(entries)


def _works(used: set[str]) -> str:
    entries = []
    for key in sorted(used):
        _, reference, address = sources.works()[key]
        link = f' <a href="{html.escape(address)}">Online</a>' * bool(address)
        entries.append(f'<p id="{_anchor("work", key)}">{html.escape(reference)}{link}</p>')
    return f"\n<h2>References</h2>{''.join(entries)}" * bool(entries)
