"""`ebmt-cat serve`: answer other CAT tools over HTTP."""

import os
from typing import Annotated

import typer

from ebmt_cat.cli import options
from ebmt_cat.cli.console import progress_bars, warn


def serve(
    tms: options.Tms = None,
    store: options.StoreFolder = None,
    backgrounds: options.Backgrounds = None,
    glossaries: options.Glossaries = None,
    source_lang: options.SourceLang = None,
    target_lang: options.TargetLang = None,
    host: Annotated[str, typer.Option(metavar="H", help="The address to listen on.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(metavar="N", min=0, max=65535, help="The port; 0 takes a free one.")] = 8500,
    min_confidence: Annotated[
        int | None,
        typer.Option(
            metavar="0..100",
            min=0,
            max=100,
            help="Withhold weaker proposals from clients that show no score.  [default: as for pretranslate]",
        ),
    ] = None,
) -> None:
    """Answer Okapi, Weblate and other tools on this computer.

    Learning, and listening on anything but loopback, need a token in the variable EBMT_CAT_TOKEN.
    """
    options.require_memory(tms, store)
    from ebmt_cat.formats.terms.glossary import read_glossaries
    from ebmt_cat.model import DEFAULT_MIN_CONFIDENCE
    from ebmt_cat.server.app import create_app
    from ebmt_cat.server.connections import address_of, bind, server_for
    from ebmt_cat.server.guards import TOKEN_VARIABLE, Access
    from ebmt_cat.server.service import Service
    from ebmt_cat.workflow.memory import open_memory
    from ebmt_cat.workflow.warming import warm_up

    access = Access(host, os.environ.get(TOKEN_VARIABLE, "").strip())
    with bind(host, port) as listener:
        with progress_bars() as progress:
            memory = open_memory(
                tms or (),
                store,
                source_lang=source_lang,
                target_lang=target_lang,
                backgrounds=backgrounds or (),
                progress=progress,
                warn=warn,
            )
            glossary = read_glossaries(glossaries or (), memory.languages, warn)
            warm_up(memory.languages, progress)
        service = Service(
            memory,
            access,
            glossary=glossary,
            min_confidence=DEFAULT_MIN_CONFIDENCE if min_confidence is None else min_confidence,
            durable=store is not None,
            warn=warn,
        )
        server = server_for(create_app(service, warn), listener)
        if access.token and store is None:
            warn("What clients teach is lost when the server stops. To keep it, import into a store and serve that.")
        print(f"Serving {len(memory.engine):,} examples, {' to '.join(memory.languages)}, at {address_of(listener)}")
        print("Press Ctrl+C to stop.", flush=True)
        server.run()
