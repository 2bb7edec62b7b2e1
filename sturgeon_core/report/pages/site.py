"""What a generated part of a page can draw on."""

from dataclasses import dataclass
from pathlib import Path

from sturgeon_core.inputs.sources import source
from sturgeon_core.report import markup
from sturgeon_core.report.record import Record


@dataclass(frozen=True)
class Site:
    """The executed studies, in the book's order, and a folder for the page's images."""

    records: dict[str, Record]
    images: Path
    images_from_page: str

    @property
    def papers(self) -> dict[str, Record]:
        """The studies that rebuild a paper."""
        return {
            name: record for name, record in self.records.items() if not source(name).is_example
        }

    def figure(self, name: str, png: bytes, caption: str, number: int = 1) -> str:
        """Markdown that shows an image, as the page's figure of that number."""
        self.images.mkdir(parents=True, exist_ok=True)
        (self.images / f"{name}.png").write_bytes(png)
        image = f"![{markup.message(caption)}]({self.images_from_page}/{name}.png)"
        return f"{image}\n\n{markup.caption(number, caption)}"
