"""The four protocols that stock connectors speak: tmserver, ModernMT, Apertium and OPUS-CAT.

Only tmserver carries a score. The clients of the others treat every answer as good, so a proposal below the
server's minimum confidence is withheld from them.
"""

from collections.abc import Mapping
from urllib.parse import parse_qsl

from flask import Blueprint, Response, jsonify, request
from werkzeug.exceptions import BadRequest

from ebmt_cat.formats import client_markup
from ebmt_cat.model import Method, Proposal, Request, Segment, codes_of, plain
from ebmt_cat.server import escapes, weblate
from ebmt_cat.server.service import check_size, current_service
from ebmt_cat.text.languages import compatible, language_of, script_of

# Tikal fills a target at 95 or more. One that has lost its codes must be offered, not filled.
_MOST_QUALITY_WITHOUT_CODES = 94

routes = Blueprint("stock", __name__)


@routes.get("/tmserver/<source>/<target>/unit/<rest:text>")
def tmserver(source: str, target: str, text: str) -> Response:
    service = current_service()
    if not service.serves(source, target, language_only=True):
        # Weblate saves no service that refuses its trial request, which is always from English to German.
        service.note_other_pair()
        return jsonify([])
    marked = client_markup.has_okapi_markers(text)
    segment = client_markup.read_okapi_markers(text) if marked else client_markup.read_letter_tags(text)
    proposal = _propose(segment)
    if proposal is None or proposal.method is Method.NONE:
        return jsonify([])
    write = plain if marked else client_markup.write_letter_tags
    quality = min(proposal.confidence, _MOST_QUALITY_WITHOUT_CODES) if marked else proposal.confidence
    # Tikal crashes on a quality without a decimal point.
    return jsonify([{"source": write(segment), "target": write(proposal.target), "quality": float(quality)}])


@routes.get("/tmserver/languages/")
def tmserver_languages() -> Response:
    source, target = ([tag.lower() for tag in _spellings(side)] for side in current_service().languages)
    return jsonify(sourceLanguages=source, targetLanguages=target)


@routes.route("/translate", methods=["GET", "POST"])
def translate() -> Response:
    """ModernMT and Apertium share this path."""
    given = _parameters()
    return _apertium(given) if "langpair" in given else _modernmt(given)


def _modernmt(given: Mapping[str, str]) -> Response:
    target = _usable(client_markup.read_html(_need(given, "q")), _need(given, "source"), _need(given, "target"))
    return jsonify({"data": {"translation": client_markup.write_html(target)}} if target else {})


def _apertium(given: Mapping[str, str]) -> Response:
    languages = given["langpair"].split("|")
    if len(languages) != 2:
        raise BadRequest("langpair must be two languages with a bar between them, such as en|de.")
    # Okapi asks for HTML. OmegaT and Weblate send bare text, OmegaT's with its tags in it.
    as_html = given.get("format", "").startswith("html")
    read = client_markup.read_html if as_html else client_markup.read_letter_tags
    write = client_markup.write_html if as_html else client_markup.write_letter_tags
    text = write(_usable(read(_need(given, "q")), *languages))
    # The protocol cannot say "none". Okapi makes any answer the target, so an empty one would delete the sentence.
    # The other clients leave the segment open then, and would offer its source as a translation.
    if as_html and not text:
        text = given["q"]
    return jsonify(responseStatus=200, responseDetails=None, responseData={"translatedText": text})


@routes.get("/listPairs")
def apertium_pairs() -> Response:
    sources, targets = map(_spellings, current_service().languages)
    pairs = [{"sourceLanguage": source, "targetLanguage": target} for source in sources for target in targets]
    return jsonify(responseStatus=200, responseDetails=None, responseData=pairs)


# OPUS-CAT's paths ignore case. app.py has put them into lower case by now.
@routes.get("/mtrestservice/translatejson")
@routes.post("/mtrestservice/translatepost")
def opus_translate() -> Response:
    given = _parameters()
    source = client_markup.read_trados_words(_need(given, "input"))
    target = _usable(source, _need(given, "srcLangCode"), _need(given, "trgLangCode"))
    return jsonify(translation=client_markup.write_trados_words(target, source))


@routes.get("/mtrestservice/listsupportedlanguagepairs")
def opus_pairs() -> Response:
    return jsonify(["-".join(map(language_of, current_service().languages))])


@routes.get("/mtrestservice/checkmodelstatus")
def opus_status() -> Response:
    service = current_service()
    return jsonify(f"ebmt-cat has {len(service.memory.engine)} examples for {' to '.join(service.languages)}.")


@routes.get("/mtrestservice/getlanguagepairmodeltags")
def opus_model_tags() -> Response:
    """A tag names a fine-tuned model, and a memory has none."""
    return jsonify([])


@routes.post("/mtrestservice/preorderbatch")
def opus_preorder() -> Response:
    """A hint to translate ahead. Nothing is kept ready, as the next example learned could make it stale."""
    given = _parameters()
    current_service().check_languages(_need(given, "srcLangCode"), _need(given, "trgLangCode"), language_only=True)
    return jsonify({})


def _usable(source: Segment, source_lang: str, target_lang: str) -> Segment:
    """The proposal's target if it is good enough to send without a score, or else an empty segment."""
    service = current_service()
    service.check_languages(source_lang, target_lang, language_only=True)
    proposal = _propose(source)
    return proposal.target if proposal and proposal.confidence >= service.min_confidence else ()


def _propose(source: Segment) -> Proposal | None:
    """A proposal that keeps the client's markers and escapes intact, if there is one."""
    check_size(source)

    def translate_plainly(segment: Segment) -> Proposal:
        return current_service().translate(Request(segment))

    if weblate.has_markers(plain(source)) and not codes_of(source):
        return weblate.translate_marked(plain(source), translate_plainly)
    return escapes.translate_escaped(source, translate_plainly)


def _spellings(tag: str) -> list[str]:
    """The tag as Weblate would look for it, with and without its region.

    Weblate tries `zh` when `zh_Hans` is not listed, so a language with two scripts is listed by its script.
    """
    language = language_of(tag)
    needs_script = language == "zh" or not compatible(tag, language)
    return list(dict.fromkeys([tag.replace("-", "_"), f"{language}_{script_of(tag)}" if needs_script else language]))


def _parameters() -> dict[str, str]:
    """The query and the form, with names in lower case. Flask's own would pass over bytes that are not UTF-8."""
    encoded = request.query_string
    if request.mimetype == "application/x-www-form-urlencoded":
        encoded += b"&" + request.get_data()
    try:
        pairs = parse_qsl(encoded.decode(), keep_blank_values=True, errors="strict")
    except UnicodeError:
        raise BadRequest("The parameters are not UTF-8.") from None
    return {name.lower(): value for name, value in pairs}


def _need(given: Mapping[str, str], name: str) -> str:
    if name.lower() not in given:
        raise BadRequest(f"The parameter {name} is missing.")
    return given[name.lower()]
