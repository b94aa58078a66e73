"""YAML that reads back as it was written."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import yaml

from seistools.io.yaml_reader import plain_scalar


class _Dumper(yaml.SafeDumper):
    def ignore_aliases(self, data: Any) -> bool:
        return True

    def represent_data(self, data: Any) -> Any:
        if isinstance(data, np.ndarray | np.generic):
            data = data.tolist()
        if isinstance(data, str) and not isinstance(plain_scalar(data), str):
            return self.represent_scalar("tag:yaml.org,2002:str", data, style='"')
        if isinstance(data, float) and 1e7 <= abs(data) < np.inf:
            return self.represent_scalar(
                "tag:yaml.org,2002:float", np.format_float_scientific(data, trim="0")
            )
        return super().represent_data(dict(data) if isinstance(data, Mapping) else data)


def format_yaml(blocks: Mapping[str, Any]) -> str:
    """Top-level keys as YAML, in the order given. Values may hold numpy arrays and scalars."""
    if not blocks:
        return ""
    nested = any(isinstance(value, Mapping | list | tuple | np.ndarray) for value in blocks.values())
    style = None if nested else False
    return yaml.dump(
        blocks, Dumper=_Dumper, sort_keys=False, allow_unicode=True, default_flow_style=style, width=110
    )
