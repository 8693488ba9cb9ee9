"""Writes each language's raw layer from include/meniscus.h, and the programs in the docs.

    python3 bindings/generate.py [--check]

With --check it writes nothing, and fails if a file is out of date. Either way it fails if a
language's idiomatic layer, or its tests, leave out a call.
"""

import argparse
import re
import sys
from collections.abc import Iterator

from c_header import ROOT, Function, Header, Type, read_header

NOTICE = "Generated from include/meniscus.h by scripts/generate. Do not edit."

# For each language: its idiomatic layer, its tests, and what is not code in them.
LAYERS = {
    "C++": ("include/meniscus.hpp", "bindings/cpp/test_*.cpp", r"//[^\n]*"),
    "Fortran": ("bindings/fortran/src/*.f90", "bindings/fortran/test_*.f90", r"![^\n]*"),
    "Python": (
        "bindings/python/meniscus/*.py",
        "bindings/python/tests/*.py",
        r'""".*?"""|#[^\n]*',
    ),
    "Julia": ("bindings/julia/src/*.jl", "bindings/julia/test/*.jl", r'""".*?"""|#[^\n]*'),
}

FORTRAN_NUMBERS = {
    "int32_t": "integer(c_int32_t)",
    "int64_t": "integer(c_int64_t)",
    "double": "real(c_double)",
    "char": "character(kind=c_char)",
}

JULIA_NAMES = {
    "int32_t": "Int32",
    "int64_t": "Int64",
    "double": "Float64",
    "char": "UInt8",
    "void": "Cvoid",
}


def python_layer(header: Header) -> Iterator[str]:
    yield f'"""{NOTICE}"""\n'
    yield from (f"{name} = {value}" for name, value in header.constants.items())
    yield '\nDECLARATIONS = """'
    yield from (f"{declaration};" for declaration in header.declarations)
    yield '"""  # noqa: E501'


def fortran_layer(header: Header) -> Iterator[str]:
    yield f"! {NOTICE}\n"
    yield "module meniscus_constants\n  implicit none"
    for name, value in header.constants.items():
        yield f"  integer, parameter :: {name} = {value}"
    yield "end module\n\nmodule meniscus_raw\n  use, intrinsic :: iso_c_binding\n  implicit none"
    for opening, functions in (
        ("abstract interface", header.callbacks),
        ("interface", header.functions),
    ):
        yield f"\n  {opening}"
        for function in functions:
            yield from fortran_interface(function, header)
        yield "  end interface"
    yield "end module"


def fortran_interface(function: Function, header: Header) -> Iterator[str]:
    kind = "subroutine" if function.result == Type("void", False, 0) else "function"
    label = "" if function in header.callbacks else f', name="{function.name}"'
    yield f"    {kind} {function.name}({', '.join(function.parameters)}) &\n        bind(c{label})"
    yield "      import"
    for name in function.parameters:
        yield f"      {fortran_parameter(function, name, header)}"
    if kind == "function":
        result = "type(c_ptr)" if function.result.stars else FORTRAN_NUMBERS[function.result.base]
        yield f"      {result} :: {function.name}"
    yield f"    end {kind}"


def fortran_parameter(function: Function, name: str, header: Header) -> str:
    type_ = function.parameters[name]
    names = list(function.parameters)
    # Fortran 2008 cannot pass NULL for an array, which a query's buffer may be.
    is_buffer = "capacity" in names and names.index(name) == names.index("capacity") + 1
    if any(type_.base == callback.name for callback in header.callbacks):
        return f"type(c_funptr), value :: {name}"
    if type_.stars == 2:
        return f"type(c_ptr), intent(inout) :: {name}"
    if type_.base in (*header.handles, "void") or is_buffer:
        return f"type(c_ptr), value :: {name}"
    if type_.stars == 0:
        return f"{FORTRAN_NUMBERS[type_.base]}, value :: {name}"
    intent = "in" if type_.is_const else "inout"
    return f"{FORTRAN_NUMBERS[type_.base]}, intent({intent}) :: {name}(*)"


def julia_layer(header: Header) -> Iterator[str]:
    def spell(type_: Type) -> str:
        if type_ == Type("char", True, 1):
            return "Cstring"
        if any(type_.base == callback.name for callback in header.callbacks):
            return "Ptr{Cvoid}"
        base = type_.base if type_.base in header.handles else JULIA_NAMES[type_.base]
        return "Ptr{" * type_.stars + base + "}" * type_.stars

    yield f"# {NOTICE}\n"
    yield from (f"const {name} = Int32({value})" for name, value in header.constants.items())
    yield ""
    yield from (f"abstract type {handle} end" for handle in header.handles)
    for function in header.functions:
        names = list(function.parameters)
        types = [spell(type_) for type_ in function.parameters.values()]
        as_tuple = f"({', '.join(types)}{',' * (len(types) == 1)})"
        arguments = [f"(:{function.name}, library)", spell(function.result), as_tuple, *names]
        yield f"\nfunction {function.name}({', '.join(names)})"
        yield f"    ccall({', '.join(arguments)})\nend"


def with_current_programs(page: str) -> str:
    """A link that ends in a colon, followed by a code block, shows that whole file."""

    def refresh(match: re.Match[str]) -> str:
        return match[1] + (ROOT / match[2]).read_text(encoding="utf-8") + "```\n"

    return re.sub(r"(\]\(\.\./([^)]+)\):\n\n```\w+\n).*?```\n", refresh, page, flags=re.DOTALL)


def generated_files(header: Header) -> dict[str, str]:
    layers = {
        "bindings/fortran/src/raw.f90": fortran_layer,
        "bindings/python/meniscus/_raw.py": python_layer,
        "bindings/julia/src/raw.jl": julia_layer,
    }
    files = {path: "\n".join(layer(header)) + "\n" for path, layer in layers.items()}
    page = "docs/languages.md"
    return files | {page: with_current_programs((ROOT / page).read_text(encoding="utf-8"))}


def words_in(pattern: str, comments: str) -> set[str]:
    texts = (path.read_text(encoding="utf-8") for path in ROOT.glob(pattern))
    code = (re.sub(comments, "", text, flags=re.DOTALL) for text in texts if NOTICE not in text)
    return {word for text in code for word in re.findall(r"\w+", text)}


def omissions(header: Header) -> Iterator[str]:
    # A method keeps the C name without its handle; constructors are named by each language.
    handle = "|".join(header.handles)
    methods = {it.name: re.sub(f"^({handle})_", "", it.name) for it in header.functions}
    for language, (layer, tests, comments) in LAYERS.items():
        wrapped, tested = words_in(layer, comments), words_in(tests, comments)
        for name, method in methods.items():
            has_own_name = method == name or method.startswith(("create", "destroy"))
            if name not in wrapped:
                yield f"{language} does not wrap {name}. Add it to {layer}."
            elif not has_own_name and not {method, f"{method}s"} & tested:
                yield f"{language} does not test {name}. Call it in {tests}."


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--check", action="store_true")
    only_check = parser.parse_args().check
    header = read_header()
    faults = list(omissions(header))
    for name, text in generated_files(header).items():
        path = ROOT / name
        if path.exists() and path.read_text(encoding="utf-8") == text:
            continue
        if only_check:
            faults.append(f"{name} is out of date. Run scripts/generate.")
        else:
            path.write_text(text, encoding="utf-8", newline="\n")
    for fault in faults:
        print(fault, file=sys.stderr)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
