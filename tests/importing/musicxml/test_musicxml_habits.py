"""What real programs write, and what other readers of ABC need."""

from support.music import hear
from support.musicxml import (
    abc_of,
    attributes,
    backup,
    body_of,
    direction,
    found_in,
    heard,
    lyric,
    note,
    score,
    tune_of,
)

from abcplay.notation.parser import parse_tune
from abcplay.score.score import make_score

WHOLE = note("C", 48)


def test_a_tie_stays_in_one_overlay():
    first = note("C", 24) + note("E-", 24) + note("+B", 24)
    second = note("C5", 12) + note("E5", 36) + backup() + note("E", 24, voice=2)
    data = score(first, second, *[WHOLE] * 2)
    assert body_of(data).startswith("C B & x E- | c<e & E x |")
    assert [(n.start, n.length) for n in heard(data).notes if n.pitch == 64] == [(2, 4)]


def test_a_tied_overlay_keeps_its_place_in_a_bar_with_fewer():
    three = WHOLE + backup() + note("E", 48, voice=2) + backup() + note("G-", 48, voice=3)
    two = WHOLE + backup() + note("G", 48, voice=3)
    assert body_of(score(three, two, *[WHOLE] * 2)).startswith("C4 & E4 & G4- | C4 & x4 & G4 |")


def test_a_short_bar_of_rest_has_values_that_can_be_drawn():
    data = score(attributes(time="6/8") + note("C", 6), note("D", 36), note("z", 30))
    assert body_of(data) == "C | D6 | z3 z2 |"


def test_rests_that_were_rounded_do_not_overfill_a_bar():
    data = score(attributes(divisions=256) + note("C", 768) + note("z", 261), note("D", 1024))
    assert [each.start for each in heard(data).notes] == [0, 4]


def test_a_bar_that_is_cut_for_a_line_break_counts_once():
    data = score(WHOLE, note("D", 24), note("E", 24), WHOLE).replace('number="3"', 'number="X1"')
    assert (body_of(data), found_in(data)) == ("C2 | D .| E | C2 |", [])


def test_no_line_at_the_start_of_a_bar_leaves_the_one_before_it():
    unseen = '<barline location="left"><bar-style>none</bar-style></barline>'
    assert body_of(score(WHOLE, unseen + WHOLE)) == "C4 | C4 |"


def test_a_repeat_that_an_excerpt_never_closes_is_named():
    data = score(WHOLE, '<barline location="left"><repeat direction="forward"/></barline>' + WHOLE)
    assert body_of(data) == "C4 | C4 |"
    assert "% left out: a repeat sign that nothing closes" in abc_of(data)


def test_signs_in_a_syllable_stay_in_it_and_typed_hyphens_do_not():
    data = score(note("C", 24, lyric("a*b-")) + note("D", 24, lyric("- c_d")))
    assert body_of(data).endswith("w:a\\*b-c\\_d")


def test_many_texts_on_one_note_are_joined():
    data = score("".join(direction(f"<words>w{n}</words>") for n in range(9)) + WHOLE)
    assert body_of(data).startswith('"^w0 w1 w2 w3 w4 w5 w6 w7 w8"C')


def test_a_copyright_is_the_rights_line_wherever_it_is_printed():
    words = '<credit-words justify="right">\u00a9 Ann Lee</credit-words>'
    head = (
        "<work><work-title>Air</work-title></work>"
        "<identification><creator>Bo Day</creator></identification>"
        f"<credit>{words}<credit-words>used by leave</credit-words></credit>"
    )
    assert "C:Bo Day\n%%abc-copyright \u00a9 Ann Lee used by leave\n" in abc_of(
        score(WHOLE, head=head)
    )


def test_two_players_on_one_staff_keep_their_own_instruments_and_names():
    listing = "".join(
        f'<score-instrument id="{id}"/>'
        f'<midi-instrument id="{id}"><midi-program>{program}</midi-program></midi-instrument>'
        for id, program in (("a", 42), ("b", 43))
    )
    upper = note("E", 48, '<instrument id="a"/>')
    bar = upper + backup() + note("C", 48, '<instrument id="b"/>', voice=2)
    played = hear(abc_of(score(listing=listing, **{"Cantus and Tenor": [bar, bar]})), plain=True)
    assert (played.programs("Cantus"), played.programs("Tenor")) == ([41], [42])


def test_a_message_has_only_the_scores_number_for_a_bar():
    data = score(note("C"), WHOLE, WHOLE + note("D"), WHOLE)
    (found,) = make_score(parse_tune(tune_of(data))).diagnostics
    assert str(found) == "score.xml: bar 3: warning[long-bar]: this bar is too long"
