"""Set up Sphinx's Python domain for the library's reference, and link each entry to its source."""

import posixpath
from typing import Any

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.config import Config

from sturgeon_core.report import source_links


def _configure(app: Sphinx, config: Config) -> None:
    config.add_module_names = False
    config.python_use_unqualified_type_names = True
    config.toc_object_entries_show_parents = "hide"
    config.html_domain_indices = False
    # Other packages' types have no page here. A broken link to one of ours still fails the build.
    config.nitpick_ignore_regex = [
        *config.nitpick_ignore_regex,
        ("py:(class|obj)", r"(?!sturgeon_core\.).*"),
    ]


def _link_source(app: Sphinx, domain: str, kind: str, content: addnodes.desc_content) -> None:
    if domain != "py":
        return
    for signature in content.parent.children:
        if isinstance(signature, addnodes.desc_signature):
            page, anchor = source_links.definition(signature["module"], signature["fullname"])
            address = posixpath.relpath(page, posixpath.dirname(app.env.docname) or ".")
            label = nodes.inline("", "[source]", classes=["viewcode-link"])
            signature += nodes.reference("", "", label, refuri=f"{address}.html#{anchor}")


def setup(app: Sphinx) -> dict[str, Any]:
    """Register the hooks and the style sheet."""
    app.add_css_file("library.css")
    app.connect("config-inited", _configure)
    app.connect("object-description-transform", _link_source)
    return {"parallel_read_safe": False, "parallel_write_safe": True}
