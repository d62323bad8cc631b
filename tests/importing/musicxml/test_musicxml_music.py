import pytest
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
    notes,
    played,
    score,
)
from support.process import SAMPLES

import abcplay

WHOLE = note("C", 48)
FORWARD = '<barline location="left"><repeat direction="forward"/></barline>'
BACKWARD = '<barline><repeat direction="backward"/></barline>'
DOUBLE = "<barline><bar-style>light-light</bar-style></barline>"


def in_time_of(count, time):
    counts = f"<actual-notes>{count}</actual-notes><normal-notes>{time}</normal-notes>"
    return f"<time-modification>{counts}</time-modification>"


def marked(inner):
    return f"<notations>{inner}</notations>"


def harmony(root, kind, more=""):
    return f"<harmony><root><root-step>{root}</root-step></root><kind>{kind}</kind>{more}</harmony>"


def ending(number, kind):
    side = "left" if kind == "start" else "right"
    return f'<barline location="{side}"><ending number="{number}" type="{kind}"/></barline>'


def order_of(*bars):
    """Each bar gets a note of the scale in place of its `@`."""
    own = [bar.replace("@", note(name, 48)) for name, bar in zip("CDEFGAB", bars, strict=False)]
    return "".join("C.D.EF.G.A.B"[each.pitch - 60] for each in heard(score(*own)).notes)


def test_a_song_is_written_as_one_would_type_it():
    data = score(
        attributes(1, "3/4") + note("D", 12, lyric("Good")),
        harmony("G", "major")
        + note("G", 9, lyric("mor", "begin"))
        + note("A", 3)
        + note("B", 12, lyric("ning", "end", more="<extend/>"))
        + notes("C5 B", 6),
        harmony("D", "dominant") + note("F#", 12, lyric("to")) + notes("F F#", 6) + note("z"),
        note("G", 24, lyric("you")) + "<barline><bar-style>light-heavy</bar-style></barline>",
        head="<work><work-title>Greeting</work-title></work>",
    )
    assert abc_of(data) == (
        "X:1\nT:Greeting\nM:3/4\nL:1/8\nK:G\n"
        'D2 | "G"G>A B2 cB | "D7"F2 =F^F z2 | G4 |]\n'
        "w:Good mor--ning__ to * * you\n"
    )
    assert found_in(data) == []


def test_ties_chords_and_graces():
    grace = '<note><grace slash="yes"/><pitch><step>D</step><octave>5</octave></pitch></note>'
    data = score(grace + note("C5", 24) + notes("F#- +A", 24), note("F#", 24) + note("F#", 24))
    assert body_of(data) == "{/d}c [^F-A] | F ^F |"
    assert played(data) == "72@0+2 66@2+4 69@2+2 66@6+2"


def test_a_tie_from_one_hand_to_the_other_is_held():
    def bar(right, left):
        return notes(right, 48) + backup() + notes(left, 48, voice=5, staff=2)

    data = score(bar("C-", "C3"), bar("G", "C- +E3"), bar("G", "C"))
    assert played(data) == "48@0+4 60@0+12 52@4+4 67@4+4 67@8+4"
    assert found_in(data) == []


def test_a_tie_to_nothing_is_named_and_is_no_warning():
    (found,) = found_in(score(note("C-", 48), note("D", 48)))
    assert (found.severity, found.bar) == ("note", "bar 1")
    assert "tie" in found.message


@pytest.mark.parametrize("durations", [(85, 85, 86), (85, 85, 85)])
def test_rounded_tuplets_are_exact(durations):
    triplet = "".join(note("C", d, in_time_of(3, 2), kind="eighth") for d in durations)
    rest = note("D", 256, kind="quarter")
    lower = backup(sum(durations) + 256) + note("G3", 512, voice=2, kind="half")
    data = score(attributes(time="2/4", divisions=256) + triplet + rest + lower)
    assert played(data) == "55@0+2 60@0+1/3 60@1/3+1/3 60@2/3+1/3 62@1+1"


def test_a_chord_note_whose_duration_lacks_its_dot_is_as_long_as_it_is_drawn():
    short = note("+E", 24, "<dot/>", kind="half")
    assert played(score(note("C", 36) + short + note("D"))) == "60@0+3 64@0+3 62@3+1"


def test_a_transposing_instrument_and_an_octave_clef_sound_right():
    clarinet = attributes(2, more="<transpose><chromatic>-2</chromatic></transpose>")
    clef = "<clef><sign>G</sign><line>2</line><clef-octave-change>-1</clef-octave-change></clef>"
    data = score(Clarinet=[clarinet + note("F#", 48)], Tenor=[attributes(more=clef) + WHOLE])
    assert [(n.track, n.pitch) for n in heard(data).notes] == [("Tenor", 60), ("Clarinet", 64)]
    assert (heard(data).programs("Clarinet"), heard(data).programs("Tenor")) == ([71], [52])


def test_a_key_in_mid_bar_holds_for_an_overlay():
    change = "<attributes><key><fifths>1</fifths></key></attributes>"
    lower = backup() + notes("F3 F3", 24, voice=2)
    data = score(WHOLE, WHOLE, note("F", 24) + change + note("F#", 24) + lower)
    assert body_of(data).endswith("F [K:G]F & F, =F, |")
    assert played(data).endswith("53@8+2 65@8+2 53@10+2 66@10+2")


def test_drums_that_share_a_line_stay_apart():
    kit = "".join(
        f'<midi-instrument id="{n}"><midi-unpitched>{n + 1}</midi-unpitched></midi-instrument>'
        for n in (38, 37)
    )
    place = (
        "<unpitched><display-step>C</display-step><display-octave>5</display-octave></unpitched>"
    )
    hits = (f'<note>{place}<duration>12</duration><instrument id="{n}"/></note>' for n in (38, 37))
    assert heard(score("".join(hits) * 2, listing=kit)).drums() == "38@0 37@1 38@2 37@3"


def test_a_closed_score_gives_a_choir_its_parts():
    def bar(words):
        upper = note("G", 48, lyric(words)) + backup() + note("E", 48, voice=2) + backup()
        return upper + note("C", 48, voice=5, staff=2) + backup() + note("C3", 48, voice=6, staff=2)

    together = note("A", 48, lyric("now")) + note("+F", 48)
    sound = heard(score(Choir=[bar("Sing"), bar("out"), together]))
    pitches = [
        [n.pitch for n in sound.track(name)] for name in ("Soprano", "Alto", "Tenor", "Bass")
    ]
    assert pitches == [[67, 67, 69], [64, 64, 65], [60, 60], [48, 48]]


def test_a_voice_that_doubles_a_singer_is_no_second_singer():
    doubled = notes("C D", 24) + backup() + note("C", 24, lyric("la"), voice=2)
    assert body_of(score(Soprano=[doubled, doubled])) == "C D | C D |\nw:la * la *"


def test_one_voice_number_on_two_staves_is_two_voices():
    data = score(Piano=[note("E", 48) + backup() + note("C3", 48, staff=2)])
    assert "%%score {1 | Piano2}\n" in abc_of(data)
    assert played(data) == "48@0+4 64@0+4"


def test_a_bar_rest_of_the_wrong_length_does_not_stretch_a_pickup():
    rest = '<note><rest measure="yes"/><duration>48</duration></note>'
    assert played(score(A=[note("C"), WHOLE], B=[rest, note("E", 48)])) == "60@0+1 60@1+4 64@1+4"


def test_rests_fill_a_bar_but_do_not_overfill_it():
    data = score(A=[WHOLE, note("C"), WHOLE], B=[notes("z z", 48), note("z", 48), note("z", 48)])
    assert played(data) == "60@0+4 60@4+1 60@8+4"
    assert played(score(notes("z z z z z"), WHOLE)) == "60@5+4"


def test_repeats_and_endings():
    first, second = ending("1, 2", "start"), ending("3", "start")
    bars = "@", FORWARD + "@", first + "@" + BACKWARD, second + "@" + ending("3", "discontinue")
    assert order_of(*bars, "@", "@" + BACKWARD) == "CDEDEDFGAGA"
    assert order_of("@", "@" + ending("", "stop") + BACKWARD, ending(2, "start") + "@") == "CDCE"
    assert order_of("@" + DOUBLE, "@" + BACKWARD) == "CDCD"
    assert order_of("@", "@" + BACKWARD.replace("/>", ' times="3"/>'), "@") == "CDCDCDE"


def test_jumps_are_followed_in_any_language():
    def said(words, sound):
        return direction(f"<words>{words}</words>", f"<sound {sound}/>")

    assert (
        order_of("@" + said("Ende", 'fine="yes"'), "@" + said("von vorn", 'dacapo="yes"')) == "CDC"
    )
    segno, coda = direction("<segno/>"), direction("<coda/>")
    leave, back = said("To Coda", 'tocoda="c"'), said("D.S. al Coda", 'dalsegno="s"')
    assert order_of("@", segno + "@" + leave, "@" + back, coda + "@") == "CDEDF"


def test_verses_go_by_the_numbers_in_their_names():
    second, first = lyric("two", number="part1verse2"), lyric("one", number="part1verse1")
    assert heard(score(note("C", 48, second + first) + BACKWARD)).lyrics() == "one@0 two@4"


def test_the_words_of_another_verses_rhythm_stand_under_the_main_note():
    other = note("C", 24, lyric("of", number=2), voice=2) + note(
        "C", 24, lyric("the", number=2), voice=2
    )
    data = score(note("C", 48, lyric("la")) + backup() + other)
    assert body_of(data) == "C2 & C C |\nw:la |\nw:of~the |"


def test_a_chorus_goes_on_the_first_verses_line():
    verses = note("C", 48, lyric("one") + lyric("two", number=2))
    data = score(note("D", 48, lyric("all", number="part1chorus")), verses)
    assert body_of(data) == "D4 | C4 |\nw:all one\nw:* two"


def test_a_syllable_under_a_rest_goes_to_a_part_that_has_a_note_there():
    data = score(Alto=[note("E", 48, lyric("one"))], Bass=[note("z", 48, lyric("two"))])
    assert body_of(data) == "E4 |\nw:one\nw:two\nz4 |"


@pytest.mark.parametrize("text", ["a-b", "50% *|~ x", "\\u0041 $1", "&amp;amp;", "“x” K:G"])
def test_text_stays_text(text):
    meant = text.replace("&amp;", "&")
    data = score(
        direction(f"<words>{text}</words>") + note("C", 48, lyric(text)),
        head=f"<movement-title>{text}</movement-title>",
    )
    as_typed = meant.replace("“", '"').replace("”", '"')
    assert abcplay.parse(abc_of(data))[0].title == as_typed
    assert (played(data), heard(data).lyrics()) == ("60@0+4", f"{as_typed}@0")


def test_chord_symbols_keep_their_times_inside_a_note():
    flat_ninth = (
        "<degree><degree-value>9</degree-value><degree-alter>-1</degree-alter>"
        "<degree-type>add</degree-type></degree>"
    )
    half_way = harmony("G", "dominant", flat_ninth + "<offset>24</offset>")
    late = harmony("A", "minor", "<bass><bass-step>E</bass-step></bass><offset>37</offset>")
    data = score(harmony("C", "major") + half_way + WHOLE, late + WHOLE, notes("C C C C"))
    assert body_of(data) == '"C"C4 "G7b9"y | C3- "Am/E"C | C C C C |'


def test_signs_and_lines():
    data = score(
        direction("<dynamics><p/></dynamics>")
        + direction('<wedge type="crescendo"/>')
        + note("C", 12, marked('<slur type="start"/>'))
        + note("D", 12, marked('<slur type="stop"/><articulations><staccato/></articulations>'))
        + direction('<wedge type="stop"/>')
        + note("E", 24, marked("<fermata/><ornaments><mordent/></ornaments>"))
    )
    assert body_of(data) == "(!p!!<(!C !<)!.D) !mordent!HE2 |"


def test_a_tempo_has_its_words_and_its_beat():
    beat = "<beat-unit>quarter</beat-unit><beat-unit-dot/><per-minute>c. 60</per-minute>"
    opening = direction(f"<words>Lilting</words><metronome>{beat}</metronome>")
    data = score(opening + WHOLE, '<sound tempo="45"/>' + WHOLE)
    assert 'Q:"Lilting" 3/8=60\n' in abc_of(data)
    assert heard(data).tempos() == [(0, 90), (4, 45)]


def test_credits_are_taken_once():
    head = (
        "<work><work-title>Untitled score</work-title></work><identification>"
        '<creator type="composer">A. Writer</creator><creator type="lyricist">A. Poet</creator>'
        "<rights>Free to sing</rights></identification>"
        '<credit><credit-words font-size="24">Evening</credit-words></credit>'
        '<credit><credit-words justify="right">A. WRITER</credit-words></credit>'
    )
    text = abc_of(score(WHOLE, head=head))
    assert text.startswith("X:1\nT:Evening\nC:A. WRITER\nC:Words: A. Poet\n%%abc-copyright Free to")


def test_what_is_left_out_is_named_once_for_each_kind_at_its_first_bar():
    odd = note("C", 48, marked("<glissando/><technical><bend/></technical>"))
    data = score(Flute=[WHOLE] * 3, Oboe=[WHOLE, odd, odd])
    assert [str(found) for found in found_in(data)] == [
        "score.xml: Oboe, bar 2: note[not-imported]: left out: the sign `bend`",
        "score.xml: Oboe, bar 2: note[not-imported]: left out: the sign `glissando`",
    ]


def test_an_orchestra_keeps_its_instruments_and_its_lengths():
    names = [f"Violin {n}" for n in range(9)] + [f"Flute {n}" for n in range(9)] + ["Tuba"]
    parts = {
        name: [note("z", 3 * (at % 2)) * (at % 2) + note("C", 24)] for at, name in enumerate(names)
    }
    sound = heard(score(**parts))
    programs = {m.channel: m.program for _, _, m in sound.events if m.type == "program_change"}
    assert {(n.track[:4], programs[n.channel], n.length) for n in sound.notes} == {
        ("Viol", 40, 2),
        ("Flut", 73, 2),
        ("Tuba", 58, 2),
    }


OWN = {
    "in parts": "X:1\nT:t\nM:2/4\nL:1/4\nP:ABA\nK:D\nP:A\n|:F(3G/A/B/:|\nP:B\n^G2-|G[CE]|]\n",
    "a jump": "X:1\nT:t\nM:2/4\nL:1/4\nK:D\n!segno!DE|F2!fine!||GA|B2!D.S.!|]\n",
    "a jump not taken": "X:1\nT:t\nM:2/4\nL:1/4\nK:D\nDE|F2!D.C.!|]\nT:u\nO:o\nK:G\nGA|B2|]\n",
    **{name: (SAMPLES / f"{name}.abc").read_text("utf-8") for name in ("fanfare", "hymn", "song")},
}


@pytest.mark.parametrize("text", OWN.values(), ids=OWN)
def test_abcplays_own_musicxml_reads_back_to_the_same_notes(tmp_path, text):
    abcplay.write(abcplay.parse(text)[0], tmp_path / "own.musicxml")
    before, after = hear(text, plain=True), heard((tmp_path / "own.musicxml").read_bytes())
    assert sorted(map(str, after.notes)) == sorted(map(str, before.notes))
