"""Keywords as the library's options."""

import numbers
from collections.abc import Mapping
from typing import Any

import numpy as np

from byw import abi
from byw._arrays import c_text, real, shaped
from byw._calls import PROGRESS_CALLBACK
from byw._errors import check
from byw._handles import Owner
from byw._progress import listener_for
from byw._ranks import join


class Options:
    """`owner` is the argument of a call, and `progress` the function that is told of its progress.

    Only a call that `finds_nodes` on a surface reads the communicator. Any other takes its ranks from those nodes.
    """

    def __init__(self, keywords: Mapping[str, Any], *, finds_nodes: bool = False) -> None:
        values = {name: value for name, value in keywords.items() if value is not None}
        communicator, ready = values.pop("communicator", None), None
        try:
            self._fill(values)
            ready = self.owner
        finally:
            if finds_nodes and communicator is not None:
                join(ready, communicator)

    def _fill(self, values: dict[str, Any]) -> None:
        self.progress = listener_for(values.pop("progress", None))
        if "shift" in values:
            values.update(
                zip(("shift_x", "shift_y", "shift_z"), shaped("shift", values.pop("shift"), (3,)), strict=True)
            )
        self.owner = Owner("options")
        check(abi.library().byw_options_create(self.owner.out))
        check(abi.library().byw_options_set_progress(self.owner, PROGRESS_CALLBACK, None))
        for name, value in values.items():
            self.set(name, value)

    def set(self, name: str, value: Any) -> None:
        library, key = abi.library(), c_text("the option", name)
        if isinstance(value, str):
            check(library.byw_options_set_text(self.owner, key, c_text(name, value)))
        # ctypes would wrap a larger integer around.
        elif isinstance(value, numbers.Integral | np.bool_) and abs(int(value)) < 2**63:
            check(library.byw_options_set_integer(self.owner, key, int(value)))
        else:
            check(library.byw_options_set_real(self.owner, key, real(f"the option {name}", value)))
