"""Reads the declarations of include/meniscus.h, in the plain form that cbindgen writes."""

import re
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


@dataclass(frozen=True)
class Type:
    base: str
    is_const: bool
    stars: int


@dataclass(frozen=True)
class Function:
    name: str
    result: Type
    parameters: dict[str, Type]


@dataclass(frozen=True)
class Header:
    constants: dict[str, int]
    handles: list[str]
    callbacks: list[Function]
    functions: list[Function]
    declarations: list[str]


def read_header() -> Header:
    """Refuses what it does not understand, so that nothing is silently left out."""
    text = (ROOT / "include/meniscus.h").read_text(encoding="utf-8")
    text = re.sub(r"/\*.*?\*/|#ifdef __cplusplus.*?#endif[^\n]*", "", text, flags=re.DOTALL)
    defines = re.findall(r"^#define (MNS_\w+) (.*)", text, flags=re.MULTILINE)
    statements = re.sub(r"^#.*", "", text, flags=re.MULTILINE).split(";")
    header = Header(
        constants={name: int(value) for name, value in defines},
        handles=[],
        callbacks=[],
        functions=[],
        declarations=[" ".join(it.split()) for it in statements if it.strip()],
    )
    for declaration in header.declarations:
        if match := re.fullmatch(r"typedef struct (\w+) \1", declaration):
            header.handles.append(match[1])
        elif match := re.fullmatch(r"typedef (.+)\(\*(\w+)\)\((.*)\)", declaration):
            header.callbacks.append(_function(match[1] + match[2], match[3]))
        elif match := re.fullmatch(r"([^()]+)\(([^()]*)\)", declaration):
            header.functions.append(_function(match[1], match[2]))
        else:
            raise ValueError(f"Cannot read the declaration `{declaration}`.")
    return header


def _function(head: str, parameters: str) -> Function:
    listed = [] if parameters == "void" else parameters.split(",")
    return Function(*_variable(head), dict(map(_variable, listed)))


def _variable(text: str) -> tuple[str, Type]:
    match = re.fullmatch(r"(const )?(\w+) (\**)(\w+)", text.strip())
    if not match:
        raise ValueError(f"Cannot read the type of `{text}`.")
    return match[4], Type(match[2], bool(match[1]), len(match[3]))
