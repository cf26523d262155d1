"""`ebmt-cat serve`: answer other CAT tools over HTTP."""

import os
from typing import Annotated

import typer

from ebmt_cat.cli import options
from ebmt_cat.cli.console import progress_bars, warn
from ebmt_cat.model import DEFAULT_MIN_CONFIDENCE


def serve(
    tms: options.Tms = None,
    store: options.StoreFolder = None,
    backgrounds: options.Backgrounds = None,
    glossaries: options.Glossaries = None,
    source_lang: options.SourceLang = None,
    target_lang: options.TargetLang = None,
    host: Annotated[str, typer.Option(metavar="ADDRESS", help="The address to listen on.")] = "127.0.0.1",
    port: Annotated[
        int, typer.Option(metavar="N", min=0, max=65535, help="The port to listen on. 0 takes a free one.")
    ] = 8500,
    min_confidence: Annotated[
        int,
        typer.Option(
            metavar="N",
            min=0,
            max=100,
            help="The least confidence, from 0 to 100, of a proposal sent to a tool that shows no score.",
        ),
    ] = DEFAULT_MIN_CONFIDENCE,
) -> None:
    """Answer Okapi, Weblate and other tools on this computer.

    To let them add translations, or to answer other computers, put a secret into the variable EBMT_CAT_TOKEN.

    ebmt-cat serve --tm memory.tmx
    """
    options.require_memory(tms, store)
    from ebmt_cat.formats.terms.glossary import read_glossaries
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
            min_confidence=min_confidence,
            durable=store is not None,
            warn=warn,
        )
        server = server_for(create_app(service, warn), listener)
        if access.token and store is None:
            warn("What clients teach is lost when the server stops. To keep it, import into a store and serve that.")
        print(f"Serving {len(memory.engine):,} examples, {' to '.join(memory.languages)}, at {address_of(listener)}")
        print("Press Ctrl+C to stop.", flush=True)
        server.run()
