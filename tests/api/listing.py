"""Prints the public API that is not generated, one declaration a line, from rustdoc's pages.

Usage: listing.py DOC_FOLDER, which is target/doc/vulkane. scripts/check-api compares the result.
"""

from __future__ import annotations

import html
import re
import sys
from collections.abc import Iterator
from pathlib import Path

# What follows these headings holds for every type, or is another type's API.
NOT_OWN = re.compile(r'<h2 id="(blanket-implementations|deref-methods|implementors)[^"]*"')
AUTO_TRAITS = '<h2 id="synthetic-implementations"'
# In `raw`: the pages of generated items, and the generated members of the others.
GENERATED_PAGE = re.compile(r"(type|constant|union|static)\.|\w+\.(Vk(?!Format\.)|StdVideo)|fn\.[A-Za-z]+_[A-Z]")
GENERATED_MEMBER = re.compile(r" +(const [A-Z]|unsafe fn vk[A-Z]|impl.* for (Vk|Std))")
HEADER = re.compile(r'<(h[34]) class="code-header">(.*?)</\1>', re.S)


def text(markup: str) -> str:
    markup = re.sub(r"<summary.*?</summary>|<a [^>]*data-notable-ty.*?</a>", "", markup, flags=re.S)
    plain = " ".join(html.unescape(re.sub(r"<[^>]+>", "", markup.replace("<div", " <div"))).split())
    return re.sub(r"\( | ?,? \)", lambda found: found[0].strip(" ,"), plain)


def declarations(page: str) -> Iterator[str]:
    """The item itself, each inherent member, and the traits that it has."""
    for found in re.findall(r'<pre class="rust item-decl"><code>(.*?)</code></pre>', page, re.S):
        yield text(found)
    own, _, rest = page.partition(AUTO_TRAITS)
    traits: list[str] = []
    members: list[str] = []
    for section in re.split(r'(?=<h2 id=")', own):
        is_inherent = section.startswith('<h2 id="implementations"')
        if is_inherent or section.startswith(('<h2 id="trait-impl', '<h2 id="foreign-impls"')):
            for level, markup in HEADER.findall(section):
                if level == "h4" and is_inherent:
                    members.append(text(markup).removeprefix("pub "))
                elif level == "h3" and not is_inherent:
                    traits.append(text(markup))
    automatic = (text(markup) for _, markup in HEADER.findall(NOT_OWN.split(rest)[0]))
    traits += (one for one in automatic if re.search(r"[ !](Send|Sync) for ", one))
    yield from ("    " + line for line in sorted(members))
    plain = [found[1] for one in traits if (found := re.fullmatch(r"impl(?:<.*?>)? (!?\w+) for [A-Z]\w*(<['\w, ]*>)?", one))]
    plain = sorted(set(plain) - {"StructuralPartialEq"})
    if plain and '<h2 id="foreign-impls"' not in own:
        yield "    is " + " + ".join(plain)
        traits = [one for one in traits if not re.search(rf" ({'|'.join(plain)}|StructuralPartialEq) for [^ ]*$", one)]
    yield from ("    " + line for line in sorted(traits))


def module(folder: Path, path: str) -> Iterator[str]:
    index = (folder / "index.html").read_text()
    yield f"mod {path}"
    yield from sorted(text(one) for one in re.findall(r'<dt[^>]*><code>(pub .*?)</code>', index, re.S))
    links = sorted(set(re.findall(r'<dt><a class="\w+" href="([^"]+)"', index)), key=lambda one: (one.split(".")[1:], one))
    for link in (one for one in links if not one.endswith("/index.html")):
        if folder.name != "raw":
            yield from declarations((folder / link).read_text())
        elif not GENERATED_PAGE.match(link):
            yield from (one for one in declarations((folder / link).read_text()) if not GENERATED_MEMBER.match(one))
    for name in sorted(one.split("/")[0] for one in links if one.endswith("/index.html")):
        yield from module(folder / name, f"{path}::{name}")


if __name__ == "__main__":
    print(*module(Path(sys.argv[1]), "vulkane"), sep="\n")
