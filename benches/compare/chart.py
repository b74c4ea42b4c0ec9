"""Draws the peers' times as an SVG bar chart, with a panel and a scale for each workload."""

from collections.abc import Iterator, Mapping, Sequence
from html import escape

from .measure import Result
from .peers import COPY, COPY_SYNCED, PARSE, RDFROG, RDFROG_SYNCED, SPARQ

WIDTH = 720
BARS_LEFT = 160
LONGEST_BAR = 400
ROW = 20
OUR_COLOUR = "#2a9147"
PEER_COLOUR = "#57708c"
PARTIAL_JOB_COLOUR = "#bcc5cf"
COLOURS = {
    **dict.fromkeys((RDFROG, RDFROG_SYNCED), OUR_COLOUR),
    **dict.fromkeys((SPARQ, PARSE, COPY, COPY_SYNCED), PARTIAL_JOB_COLOUR),
}


def draw(workloads: Mapping[str, Sequence[Result]]) -> str:
    rows = ['<text x="12">Median time and peak memory, from file to file. Pale bars do only part of the job.</text>']
    for workload, results in workloads.items():
        rows += ["", f'<text x="12" font-weight="bold">{escape(workload)}</text>']
        rows += _bars([result for result in results if not result.failure])
    height = (len(rows) + 1) * ROW
    size = f'width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}"'
    return "\n".join(
        [
            f'<svg xmlns="http://www.w3.org/2000/svg" {size} font-family="sans-serif" font-size="13" fill="#1f2328">',
            '<rect width="100%" height="100%" fill="white"/>',
            *(f'<g transform="translate(0 {index * ROW})">{row}</g>' for index, row in enumerate(rows, 1) if row),
            "</svg>\n",
        ]
    )


def _bars(results: Sequence[Result]) -> Iterator[str]:
    for result in results:
        length = max(1, round(LONGEST_BAR * result.seconds / max(other.seconds for other in results)))
        colour = COLOURS.get(result.name, PEER_COLOUR)
        yield (
            f'<text x="{BARS_LEFT - 8}" text-anchor="end">{escape(result.name)}</text>'
            f'<rect x="{BARS_LEFT}" y="-12" width="{length}" height="15" fill="{colour}"/>'
            f'<text x="{BARS_LEFT + length + 6}">{result.seconds:.3g} s, {result.megabytes:,.0f} MB</text>'
        )
