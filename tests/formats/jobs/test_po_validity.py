"""A PO file that gettext accepts is still accepted once it is filled."""

import itertools
import shutil
import subprocess
from dataclasses import replace

import pytest
from translate.storage import pypo

from ebmt_cat.formats.jobs.job_files import read_job
from ebmt_cat.formats.memories.gettext_plurals import plural_rule
from ebmt_cat.model import plain
from tests.support.job_checks import offer, shouted, written
from tests.support.job_samples import po
from tests.support.memory_files import saved, tmx_of

RUSSIAN = str(plural_rule("ru"))
# For each flag: two arguments, then other spellings that a memory or a repair might bring.
DIRECTIVES = {
    "c": ["%d", "%s", "%1$d", "%2$s", "%%", "%", "%m", "%*d"],
    "objc": ["%d", "%@", "%1$d", "%2$@", "%"],
    "python": ["%d", "%s", "%1$d", "%2$s", "%(a)s", "%%", "%"],
    "possible-python": ["%(a)d", "%(b)s", "%(a)s", "%s", "%"],
    "python-brace": ["{a}", "{b}", "{c}", "{", "}", "{{", "{0}"],
    "java": ["{0}", "{1,number}", "{1}", "'", "''", "{", "{{"],
    "java-printf": ["%d", "%s", "%1$d", "%2$s", "%n", "%"],
    "csharp": ["{0}", "{1:x}", "{2}", "{", "}}"],
    "javascript": ["%d", "%s", "%1$d", "%2$s", "%"],
    "php": ["%d", "%s", "%1$d", "%2$s", "%"],
    "perl": ["%d", "%s", "%1$d", "%2$s", "%"],
    "perl-brace": ["{a}", "{b}", "{c}", "{"],
    "ruby": ["%{a}", "%<b>d", "%s", "%"],
    "lua": ["%d", "%s", "%1$d", "%2$s", "%"],
    "qt": ["%1", "%2", "%3", "%L1", "%"],
    "kde": ["%1", "%2", "%3", "%"],
    "boost": ["%1%", "%2%", "%s", "%"],
    "sh": ["$a", "${b}", "$c", "$", "$1"],
    "scheme": ["~a", "~d", "~%", "~"],
}


@pytest.fixture
def msgfmt(tmp_path):
    if not shutil.which("msgfmt"):
        pytest.skip("needs msgfmt, from gettext")

    def check(data):
        command = ["msgfmt", "-c", "-f", "-o", tmp_path / "out.mo", saved(tmp_path / "checked.po", data)]
        done = subprocess.run(command, capture_output=True)
        assert done.returncode == 0, done.stderr.decode(errors="replace")[:2000]

    return check


def fitted(job, segment, text):
    proposed = offer(segment, (text,))
    proposal, valid = job.fit(segment, proposed.proposal)
    return replace(proposed, proposal=proposal, fill=valid)


@pytest.mark.parametrize("flag", DIRECTIVES)
def test_whatever_is_proposed_the_placeholders_satisfy_gettext(msgfmt, tmp_path, flag):
    first, second, *_ = directives = DIRECTIVES[flag]
    targets = [" ".join(["y", *some]) for size in range(4) for some in itertools.product(directives, repeat=size)]
    entry = '#, {}-format\nmsgctxt "{}"\nmsgid "x {} {}"\nmsgstr ""\n\n'
    job = read_job(
        saved(tmp_path / "a.po", po("".join(entry.format(flag, n, first, second) for n in range(len(targets)))))
    )
    offers = [fitted(job, segment, target) for segment, target in zip(job.segments, targets, strict=True)]
    msgfmt(job.write(offers))
    filled = {target for target, offered in zip(targets, offers, strict=True) if offered.fill}
    assert {f"y {first} {second}", f"y {second} {first}"} <= filled


@pytest.mark.parametrize("rule", ["nplurals=2; plural=(n != 1);", "nplurals=1; plural=0;", RUSSIAN])
@pytest.mark.parametrize("flag", DIRECTIVES)
def test_every_plural_form_has_the_arguments_that_gettext_asks_of_it(msgfmt, tmp_path, flag, rule):
    first, second, *_ = DIRECTIVES[flag]
    entry = '#, {}-format\nmsgid "one {}"\nmsgid_plural "many {} {}"\nmsgstr[0] ""\nmsgstr[1] ""\n\n'
    entries = [entry.format(flag, kept, first, second) for kept in ("", first, second, f"{first} {second}")]
    job = read_job(saved(tmp_path / "a.po", po("".join(entries), forms=rule)))
    offers = [fitted(job, segment, plain(segment.source)) for segment in job.segments]
    assert all(offered.fill for offered in offers)
    msgfmt(job.write(offers))


@pytest.mark.parametrize(
    ("flag", "proposed", "expected"),
    [
        ("c-format", "%2$s: %1$d", "%2$s: %1$d"),
        ("python-format", "%2$s: %1$d", "%d: %s"),
        ("c-format", "%s: %d", "%d: %s"),
        ("no-c-format", "%s at 5 %", "%s at 5 %"),
    ],
)
def test_only_a_format_without_numbers_keeps_the_sources_order(tmp_path, flag, proposed, expected):
    job = read_job(saved(tmp_path / "a.po", po(f'#, {flag}\nmsgid "%d in %s"\nmsgstr ""\n')))
    proposal = fitted(job, job.segments[0], proposed).proposal
    assert plain(proposal.target) == expected
    assert [warning.kind for warning in proposal.warnings] == ["placeholder"] * (proposed != expected)


def test_a_match_that_gettext_would_refuse_is_only_offered(cli, msgfmt, tmp_path):
    memory = saved(tmp_path / "memory.tmx", tmx_of([("%s is full.", "%s ist zu 100% voll.")]))
    job = saved(tmp_path / "a.po", po('#, c-format\nmsgid "%s is full."\nmsgstr ""\n'))
    assert "1  left open" in cli("pretranslate", job, "--tm", memory, "--min-confidence", 0).out
    data = (tmp_path / "a.pretranslated.po").read_bytes()
    msgfmt(data)
    assert b"gettext would refuse" in data and b"suggestion: %s ist zu 100% voll." in data


@pytest.mark.parametrize("stated", ["nplurals=INTEGER; plural=EXPRESSION;", "nplurals=2; plural=(n != 1);"])
@pytest.mark.parametrize(
    ("language", "rule"),
    [
        ("zh-Hans", "nplurals=1; plural=0;"),
        ("zh-Hant-HK", "nplurals=1; plural=0;"),
        ("pt-PT", "nplurals=2; plural=(n != 1);"),
        ("pt-BR", "nplurals=2; plural=(n > 1);"),
        ("rus", RUSSIAN),
    ],
)
def test_a_template_without_plurals_gets_the_rule_of_its_language(msgfmt, tmp_path, stated, language, rule):
    job = read_job(saved(tmp_path / "a.pot", po('msgid "a"\nmsgstr ""\n', "", stated)), target_lang=language)
    (segment,) = job.segments
    segment.languages = segment.languages._replace(target=language)
    data = job.write([offer(segment, shouted(segment))])
    assert pypo.pofile.parsestring(data).parseheader()["Plural-Forms"] == rule
    msgfmt(data)


@pytest.mark.parametrize(("proposed", "charset"), [("页", "GBK"), ("页 ©", "UTF-8")])
def test_a_catalogue_keeps_its_charset_only_if_that_holds_the_text(msgfmt, tmp_path, proposed, charset):
    path = saved(tmp_path / "a.po", po('# 文件\nmsgid "a"\nmsgstr ""\n', "zh_CN").replace("UTF-8", "GBK").encode("gbk"))
    data = written(path, lambda _: (proposed,))
    assert f"charset={charset}" in data.decode(charset) and proposed in data.decode(charset)
    msgfmt(data)
