// A tunebook. The music comes as a picture of each page. All text is data, and so is never markup.

#let book = json(bytes(sys.inputs.data))
#let (width, height) = book.paper.map(length => length * 1mm)
#let margins = book.margins.pairs().map(((side, length)) => (side, length * 1mm)).to-dict()
#let tune(number) = label("tune-" + str(number))

// With a title, the number is at the outer edge.
#let footer = context {
  let number = [#here().page()]
  let name = text(size: 8.5pt, tracking: 0.06em, smallcaps(book.short-title))
  if book.title == "" { align(center, number) }
  else if calc.odd(here().page()) { name + h(1fr) + number }
  else { number + h(1fr) + name }
}

#set document(title: if book.title != "" { book.title } else { book.tunes.first() })
#set page(width: width, height: height, margin: margins, numbering: "1", footer: footer)
#set page(footer-descent: 5mm)
#set text(font: "Libertinus Serif", size: 10.5pt, hyphenate: false)
#set par(leading: 0.45em, spacing: 0.62em)

// A line of the contents or the index, which leads to its tune.
#let entry(title, number) = par(hanging-indent: 1em, link(tune(number), {
  title
  h(0.5em)
  box(width: 1fr, inset: (right: 0.4em), align(right, repeat(gap: 0.3em, justify: false)[.]))
  sym.wj  // the number stays with its dots
  context [#locate(tune(number)).page()]
}))

// A short list is one column in the middle of its page, and a middling one two even columns.
#let listing(name, lines) = {
  let in-a-column = int((height - 70mm) / 5mm)
  let is-short = lines.len() <= in-a-column
  set page(margin: margins + (x: 48mm)) if is-short
  set page(columns: 2) if not is-short
  set columns(gutter: 10mm)
  show heading: it => text(size: 19pt, weight: "regular", tracking: 0.04em, smallcaps(it.body))
  place(top + center, float: true, scope: "parent", clearance: 9mm, pad(top: 6mm, heading(name)))
  if not is-short and lines.len() <= 1.5 * in-a-column {  // with room for titles that wrap
    lines.insert(calc.ceil(lines.len() / 2), colbreak(weak: true))
  }
  lines.join()
}

#if book.title != "" {
  page(footer: none, margin: 28mm, {
    set align(center)
    set par(leading: 0.55em)
    let rule = line(length: 32mm, stroke: 0.6pt)
    v(2fr)
    rule
    block(above: 11mm, below: 11mm, text(size: 30pt, book.title))
    rule
    v(3fr)
  })
}

#if book.has-contents {
  listing("Contents", book.tunes.enumerate().map(((number, title)) => entry(title, number)))
}

#{
  show heading: none  // it is a bookmark, and the picture has the title
  let number = 0
  for (index, starts) in book.starts.enumerate() {
    page({
      let file = str(calc.quo(index, book.batch)) + ".pdf"
      let sheet = image(file, page: calc.rem(index, book.batch) + 1, width: width, height: height)
      place(dx: -margins.x, dy: -margins.top, sheet)
      for top in starts {
        place(dy: top * 1mm)[#heading(book.tunes.at(number))#tune(number)]
        number += 1
      }
    })
  }
}

#if book.index.len() > 0 {
  listing("Index", for (initial, entries) in book.index {
    let lines = entries.map(((title, number, is-first)) => {
      entry(if is-first { title } else { emph(title) }, number)
    })
    if initial == "" { lines } else {
      let letter = block(above: 1.3em, below: 0.7em, sticky: true, strong(initial))
      (none, none, letter + lines.first(), ..lines.slice(1))  // a letter takes two lines' room
    }
  })
}
