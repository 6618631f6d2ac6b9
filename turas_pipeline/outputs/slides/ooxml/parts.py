"""The two kinds of part that hold an Office file together."""

from collections.abc import Iterable, Mapping

from turas_pipeline.outputs.slides.ooxml.markup import DECLARATION, RELATIONSHIPS, SCHEMAS


def content_types(types: Mapping[str, str]) -> str:
    """`types` has the content type of each part, by its name."""
    entries = "".join(
        f'<Override PartName="{name}" ContentType="{kind}"/>' for name, kind in types.items()
    )
    return (
        f'{DECLARATION}<Types xmlns="{SCHEMAS}/package/2006/content-types">'
        '<Default Extension="rels" '
        'ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
        f'<Default Extension="xml" ContentType="application/xml"/>{entries}</Types>'
    )


def relationships(links: Iterable[tuple[str, str]]) -> str:
    """Each link is a kind and a target. Their ids count from rId1."""
    entries = "".join(
        f'<Relationship Id="rId{number}" Type="{RELATIONSHIPS}/{kind}" Target="{target}"/>'
        for number, (kind, target) in enumerate(links, 1)
    )
    namespace = f"{SCHEMAS}/package/2006/relationships"
    return f'{DECLARATION}<Relationships xmlns="{namespace}">{entries}</Relationships>'
