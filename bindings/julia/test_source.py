"""What can be checked without Julia: syntax, exports, and each use of C against the header."""

import re
import tomllib
from pathlib import Path

import pytest
import tree_sitter
import tree_sitter_julia

from c_header import ROOT, read_header

PACKAGE = Path(__file__).parent
HEADER = read_header()
FUNCTIONS = {function.name: function for function in HEADER.functions}
SOURCES = {path.name: path.read_text(encoding="utf-8") for path in PACKAGE.rglob("*.jl")}
PARSER = tree_sitter.Parser(tree_sitter.Language(tree_sitter_julia.language()))

# Read from Julia to C, the other way from the generator, so that the two share no mistake.
C_NAMES = {"Int32": "int32_t", "Int64": "int64_t", "Float64": "double", "UInt8": "char"}

# For each helper that is given a C function: how many arguments the function gets, less how many
# follow it in the call, and which of its parameters, from the end, has the type that precedes it.
HELPERS = {
    "compute": (0, None),
    "compute_for": (1, -1),
    "install!": (-1, None),
    "perform": (0, None),
    "query": (3, -2),
    "query_field": (3, None),
    "query_text": (3, None),
    "release!": (0, None),
    "result": (1, -1),
}


def text(node):
    return node.text.decode()


def walk(node):
    yield node
    for child in node.children:
        yield from walk(child)


def parse(sources):
    roots = [PARSER.parse(source.encode()).root_node for source in sources.values()]
    return [node for root in roots for node in walk(root)]


def calls(nodes):
    """The name and positional arguments of each call that is not a function's signature."""
    for node in nodes:
        if node.type in ("call_expression", "macrocall_expression"):
            name, *rest = node.named_children
            if rest and rest[0].type == "argument_list" and node.parent.type != "signature":
                given = rest[0].named_children
                yield text(name), [it for it in given if it.type != "named_argument"], node


def fits(julia, c):
    if any(c.base == callback.name for callback in HEADER.callbacks):
        return julia == "Ptr{Cvoid}"
    if julia == "Cstring":
        return (c.base, c.is_const, c.stars) == ("char", True, 1)
    base = re.sub(r"Ptr\{|\}", "", julia)
    return ((C_NAMES | {"Cvoid": "void"}).get(base, base), julia.count("Ptr{")) == (c.base, c.stars)


def check_signature(function, result, types):
    given = [text(it) for it in [result, *types.named_children]]
    wanted = [function.result, *function.parameters.values()]
    assert types.type == "tuple_expression", function.name
    assert len(given) == len(wanted) and all(map(fits, given, wanted)), function.name


def check_syntax(nodes):
    assert [text(node) for node in nodes if node.is_error or node.is_missing] == []


def check_ccalls(nodes):
    seen = []
    for name, arguments, node in calls(nodes):
        if name == "ccall":
            target, result, types, *values = arguments
            function = FUNCTIONS[re.fullmatch(r"\(:(\w+), library\)", text(target))[1]]
            check_signature(function, result, types)
            names = list(function.parameters)
            assert list(map(text, values)) == names, function.name
            assert text(node.parent.named_children[0]) == f"{function.name}({', '.join(names)})"
            seen.append(function.name)
    assert seen == list(FUNCTIONS)


def check_cfunctions(nodes):
    entries = {text(it[0]): it[1:] for name, it, _ in calls(nodes) if name == "@cfunction"}
    assert len(entries) == len(HEADER.callbacks)
    signatures = [text(node) for node in nodes if node.type == "signature"]
    for callback in HEADER.callbacks:
        name = re.sub(r"mns_(\w+)_fn", r"on_\1", callback.name)
        result, types = entries[name]
        check_signature(callback, result, types)
        [definition] = [it for it in signatures if it.startswith(f"{name}(")]
        declared = re.findall(r"\w::([\w{}]+)", definition)
        assert declared == list(map(text, types.named_children)), name


def check_uses(nodes):
    for name, arguments, node in calls(nodes):
        words = list(map(text, arguments))
        if name.startswith("mns_"):
            assert len(words) == len(FUNCTIONS[name].parameters), text(node)
        for place, word in enumerate(words):
            if re.fullmatch(r"mns_\w+", word):
                added, output = HELPERS[name]
                parameters = list(FUNCTIONS[word].parameters.values())
                assert len(words) - place - 1 + added == len(parameters), text(node)
                assert not output or fits(f"Ptr{{{words[0]}}}", parameters[output]), text(node)


def check_names(nodes):
    """Each name that is exported, or is the header's, has a definition."""
    heads = [
        node.named_children[0]
        for node in nodes
        if node.type in ("signature", "type_head", "assignment")
    ]
    defined = {re.match(r"[\w!]*", text(head))[0] for head in heads}
    for node in nodes:
        if node.type == "macrocall_expression" and text(node).startswith("@enum"):
            defined.add(re.match(r"@enum (\w+)", text(node))[1])
    for node in nodes:
        is_exported = node.parent is not None and node.parent.type == "export_statement"
        if node.type == "identifier" and (is_exported or text(node).lower().startswith("mns_")):
            assert text(node) in defined


@pytest.mark.parametrize(
    ("check", "file", "right", "wrong"),
    [
        (check_syntax, "support.jl", "return buffer\nend", "return buffer"),
        (check_ccalls, "raw.jl", "Cstring, Int64, Ptr{Float64}", "Cstring, Int32, Ptr{Float64}"),
        (check_ccalls, "raw.jl", "(Ptr{mns_mesh},)", "(Ptr{mns_mesh})"),
        (check_cfunctions, "callbacks.jl", "on_log, Cvoid", "on_log, Int32"),
        (check_uses, "states.jl", "total, places, found", "places, found"),
        (check_uses, "solvers.jl", "Int32, mns_solver_step", "Int64, mns_solver_step"),
        (check_names, "solvers.jl", "function follow!", "function folow!"),
    ],
)
def test_the_source_passes_and_a_planted_fault_does_not(check, file, right, wrong):
    check(parse(SOURCES))
    assert right in SOURCES[file]
    with pytest.raises(AssertionError):
        check(parse(SOURCES | {file: SOURCES[file].replace(right, wrong)}))


def test_the_version_is_the_crates():
    def read(path):
        return tomllib.loads(path.read_text(encoding="utf-8"))

    crate = read(ROOT / "Cargo.toml")["package"]
    assert read(PACKAGE / "Project.toml")["version"] == crate["version"]
