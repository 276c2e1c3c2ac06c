"""One frame for every page. A page is a template that extends `frame.html`, and opens offline."""

import base64
from typing import Any

import jinja2


def render(package: str, template: str, **context: Any) -> str:
    """Fill a template that lies in `package`."""
    pages = jinja2.Environment(
        loader=jinja2.ChoiceLoader([jinja2.PackageLoader(p, "") for p in (package, __package__)]),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    return pages.get_template(template).render(**context)


def embedded(png: bytes) -> str:
    """A picture as the `src` of an image."""
    return f"data:image/png;base64,{base64.b64encode(png).decode()}"
