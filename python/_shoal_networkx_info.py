"""What networkx tells of the back end.

It stands outside the package, since every `import networkx` asks for it, and the package takes time to load.
"""

from typing import Any

_NOTE = "Shoal's Leiden on all cores, whose communities are connected. It declines {}, and negative weights."


def get_info() -> dict[str, Any]:
    return {
        "backend_name": "shoal",
        "project": "Shoal",
        "package": "shoal",
        "short_summary": "Fast, parallel community detection.",
        "functions": {
            "louvain_communities": {"additional_docs": _NOTE.format("`threshold`, `max_level`")},
            "leiden_communities": {"additional_docs": _NOTE.format("`max_level`")},
        },
    }
