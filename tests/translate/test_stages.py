from ebmt_cat.model import Request
from ebmt_cat.stages import AT_ONCE, side_by_side
from ebmt_cat.translate.options import Options
from tests.support.engines import grown_engine, mixtures


def test_works_take_turns_and_their_results_keep_their_order():
    done = []

    def work(name, stages):
        for stage in range(stages):
            done.append(f"{name}{stage}")
            yield
        return name

    assert side_by_side([work("a", 3), work("b", 0), work("c", 2)]) == ["a", "b", "c"]
    assert done == ["a0", "c0", "a1", "c1", "a2"]


def test_a_segment_gives_the_same_beside_others_as_alone():
    engine, options = grown_engine(), Options(explain=True)
    sources = [(text,) for text in mixtures(2 * AT_ONCE + 3)]
    together = engine._searches([(source, {}) for source in sources], options)
    assert any(searched.passages[0].searches > 1 for searched in together)
    assert [searched.proposal for searched in together] == [engine.search(own, options).proposal for own in sources]
    plans = engine._plans(map(Request, sources), options)
    assert [plan.searches for plan in plans] == [engine._plans([Request(own)], options)[0].searches for own in sources]
