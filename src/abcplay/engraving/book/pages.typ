// A few pages of music: the picture of each, and over it the text that was taken out of it.

#set document(date: none)

#let lettering((x, baseline, share-left, fonts, is-right-to-left, spans), paper-width) = context {
  set text(font: fonts + ("Libertinus Serif",), top-edge: "baseline", bottom-edge: "baseline")
  set text(dir: if is-right-to-left { rtl } else { ltr })
  let line(factor) = for (words, size, is-italic, is-bold) in spans {
    let style = if is-italic { "italic" } else { "normal" }
    text(size: size * factor * 1mm, style: style, weight: if is-bold { 700 } else { 400 }, words)
  }
  // Its width was a guess, so it may have to shrink to stay on the paper.
  let room = calc.min(
    (x - 8) / calc.max(share-left, 0.01),
    (paper-width - 8 - x) / calc.max(1 - share-left, 0.01),
  )
  context {
    let natural = calc.max(measure(line(1)).width, 1pt)
    let factor = calc.clamp(room * 1mm / natural, 0.3, 1)
    let width = natural * factor + 0.5pt
    let words = box(width: width, line(factor))
    place(top + left, dx: x * 1mm - share-left * width, dy: baseline * 1mm, words)
  }
}

#for ((width, height), picture, lines) in json(bytes(sys.inputs.data)) {
  page(width: width * 1mm, height: height * 1mm, margin: 0pt, {
    place(image(bytes(picture), format: "svg", width: 100%, height: 100%))
    for line in lines { lettering(line, width) }
  })
}
