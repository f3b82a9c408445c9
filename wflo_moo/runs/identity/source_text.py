"""What Python or YAML text says, without its comments, docstrings and formatting."""

import ast
import inspect
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path
from types import CodeType

import yaml

_DOCUMENTED = (ast.Module, ast.ClassDef, ast.FunctionDef, ast.AsyncFunctionDef)


def file_meaning(path: Path) -> bytes:
    """The content of a file; that of Python or YAML without its comments and formatting."""
    data = path.read_bytes()
    try:
        if path.suffix == ".py":
            return _outline(ast.parse(data)).encode()
        if path.suffix.lower() in (".yaml", ".yml"):
            return repr(list(_yaml_content(data))).encode()
    except (SyntaxError, ValueError, RecursionError, yaml.YAMLError):
        pass
    return data


def code_meaning(code: CodeType) -> str:
    """The syntax of a function, or its bytecode if it was typed at a prompt."""
    try:
        lines, _ = inspect.findsource(code)
        return _outline(_definition(_parsed("".join(lines)), code))
    except (OSError, SyntaxError, IndexError):
        return repr([_bytecode(block) for block in code_blocks(code)])


def code_blocks(code: CodeType) -> Iterator[CodeType]:
    """``code`` and all that is nested in it."""
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from code_blocks(constant)


_parsed = lru_cache(maxsize=16)(ast.parse)


def _outline(node: object) -> str:
    """Like ``ast.dump``, but without the empty fields, in which versions of Python differ."""
    if isinstance(node, list):
        return f"[{','.join(map(_outline, node))}]"
    if not isinstance(node, ast.AST):
        return repr(node)
    fields = dict(ast.iter_fields(node))
    if isinstance(node, _DOCUMENTED) and ast.get_docstring(node) is not None:
        fields["body"] = node.body[1:]
    stated = (f"{name}={_outline(v)}" for name, v in fields.items() if v is not None and v != [])
    return f"{type(node).__name__}({','.join(stated)})"


def _definition(tree: ast.AST, code: CodeType) -> ast.AST:
    lambdas = []
    for node in ast.walk(tree):
        if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef) and node.name == code.co_name:
            if min(each.lineno for each in (node, *node.decorator_list)) == code.co_firstlineno:
                return node
        elif isinstance(node, ast.Lambda) and code.co_name == "<lambda>" and _holds(node, code):
            lambdas.append(node)
    return lambdas[-1]  # the innermost


def _holds(node: ast.Lambda, code: CodeType) -> bool:
    body = node.body
    first = body.lineno, body.col_offset
    last = body.end_lineno or 0, body.end_col_offset or 0
    places = [(line or 0, start or 0) for line, _, start, end in code.co_positions() if end]
    return node.lineno == code.co_firstlineno and all(first <= at <= last for at in places)


def _bytecode(block: CodeType) -> tuple[object, ...]:
    constants = [each for each in block.co_consts if not isinstance(each, CodeType)]
    return block.co_code, block.co_names, [_ordered(each) for each in constants]


def _ordered(constant: object) -> object:
    return sorted(map(repr, constant)) if isinstance(constant, frozenset) else constant


def _yaml_content(data: bytes) -> Iterator[tuple[object, ...]]:
    for event in yaml.parse(data, yaml.CSafeLoader if yaml.__with_libyaml__ else yaml.SafeLoader):
        stated = vars(event)
        is_quoted = isinstance(event, yaml.ScalarEvent) and not event.implicit[0]
        yield type(event).__name__, is_quoted, *map(stated.get, ("anchor", "tag", "value"))
