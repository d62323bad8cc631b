// A tunebook. The music comes as a picture of each page. All text is data, and so is never markup.

#let book = json(bytes(sys.inputs.data))
#let (width, height) = book.paper.map(length => length * 1mm)
#let margins = book.margins.pairs().map(((side, length)) => (side, length * 1mm)).to-dict()
#let start(number) = label("start-" + str(number))

// With a title, the number is at the outer edge.
#let footer = context {
  let number = text(size: 10.5pt * book.zoom)[#here().page()]
  let name = text(size: 8.5pt, tracking: 0.06em, smallcaps(book.short-title))
  if book.short-title == "" { align(center, number) }
  else if calc.odd(here().page()) { name + h(1fr) + number }
  else { number + h(1fr) + name }
}
#let header = if book.edition != "" { align(right, text(size: 10pt, emph(book.edition))) }

#set document(title: book.name, date: none)  // so that a book is always the same bytes
#set page(width: width, height: height, margin: margins, numbering: "1")
#set page(header: header, header-ascent: 4mm, footer: footer, footer-descent: 5mm)
#set text(font: ("Libertinus Serif", ..book.fonts), size: 10.5pt, hyphenate: false)
#set par(leading: 0.45em, spacing: 0.62em)

// A line of the contents or the index, which leads to its set or tune.
#let entry(title, number, indent: 0em) = par(hanging-indent: indent + 1em, link(start(number), {
  h(indent)
  title
  h(0.5em)
  box(width: 1fr, inset: (right: 0.4em), align(right, repeat(gap: 0.3em, justify: false)[.]))
  sym.wj  // the number stays with its dots
  context [#locate(start(number)).page()]
}))

// A short list is one column in the middle of its page, and a middling one two even columns.
// Large print is always one column. A line that is `none` stands for room that the next takes.
#let listing(name, lines) = {
  let in-a-column = int((height - 70mm) / 5mm / book.zoom)
  let is-short = lines.len() <= in-a-column
  let is-large = book.zoom > 1.3
  set text(size: 10.5pt * book.zoom)
  set page(margin: margins + (x: 48mm)) if is-short and not is-large
  set page(columns: 2) if not is-short and not is-large
  set columns(gutter: 10mm)
  show heading: it => text(size: 1.3em, weight: "regular", tracking: 0.04em, smallcaps(it.body))
  place(top + center, float: true, scope: "parent", clearance: 9mm, pad(top: 6mm, heading(name)))
  if not is-short and not is-large and lines.len() <= 1.5 * in-a-column {  // titles may wrap
    let half = calc.ceil(lines.len() / 2)
    let to-group = lines.slice(half).position(line => line == none)
    lines.insert(half + if to-group != none and to-group < 6 { to-group } else { 0 }, colbreak())
  }
  lines.join()
}

#let music(first, end) = {
  show heading: none  // it is a bookmark, and the picture has the title
  for index in range(first, end) {
    let (paper, marks, is-left-hand) = book.sheets.at(index)
    let (width, height) = paper.map(length => length * 1mm)
    if is-left-hand {
      set page(background: emph[This page is empty so that the next set needs no turn.])
      pagebreak(weak: true, to: "even")
    }
    page(width: width, height: height, {
      let file = str(calc.quo(index, book.batch)) + ".pdf"
      let sheet = image(file, page: calc.rem(index, book.batch) + 1, width: width, height: height)
      place(dx: -margins.x, dy: -margins.top, sheet)
      for (number, top) in marks {
        let mark = book.marks.at(number)
        place(dy: top * 1mm)[#heading(level: mark.level, mark.title)#start(number)]
      }
    })
  }
}

#if book.title != "" {
  page(footer: none, header: none, margin: 28mm, {
    set align(center)
    set par(leading: 0.55em)
    let rule = line(length: 32mm, stroke: 0.6pt)
    v(2fr)
    rule
    block(above: 11mm, below: 11mm, text(size: 30pt, book.title))
    rule
    block(above: 11mm, text(size: 15pt, emph(book.edition)))
    v(3fr)
  })
}

#music(0, book.front)

#if book.has-contents {
  listing("Contents", for (number, mark) in book.marks.enumerate() {
    if mark.is-set {
      (none, block(above: 1.3em, below: 0.62em, sticky: true, entry(strong(mark.listed), number)))
    } else if mark.follows-set {
      (none, block(above: 1.3em, below: 0.62em, entry(mark.listed, number)))
    } else {
      (entry(mark.listed, number, indent: (mark.level - 1) * 1em),)
    }
  })
}

#music(book.front, book.sheets.len())

#if book.index.len() > 0 {
  listing("Index", for (initial, entries) in book.index {
    let lines = entries.map(((title, number, is-first)) => {
      entry(if is-first { title } else { emph(title) }, number)
    })
    if initial == "" { lines } else {
      let letter = block(above: 1.3em, below: 0.7em, sticky: true, strong(initial))
      (none, none, letter + lines.first(), ..lines.slice(1))
    }
  })
}
