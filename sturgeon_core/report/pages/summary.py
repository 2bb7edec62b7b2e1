"""Each study's answer, for the front of the book."""

from sturgeon_core.inputs.sources import source
from sturgeon_core.report.pages.site import Site


def answers(site: Site) -> str:
    """Every study's answer, under a link to its chapter."""
    return "\n\n".join(
        f"**[{source(study).river}: {source(study).title.lower()}](/notebooks/{study}.ipynb).** "
        f"{record.answer}"
        for study, record in site.records.items()
    )
