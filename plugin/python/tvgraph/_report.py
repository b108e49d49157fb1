"""A report in a notebook."""

import html


class Report(str):
    """A page of HTML. A frame keeps its styles apart from the notebook's."""

    def _repr_html_(self) -> str:
        return f'<iframe sandbox srcdoc="{html.escape(self)}" style="width: 100%; height: 40em; border: 0"></iframe>'

    def __repr__(self) -> str:
        return f"<a report of {len(self):,} characters of HTML>"
