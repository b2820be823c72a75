<# The frame of every document. The other templates use the functions that it defines. #>
#let faint = luma(40%)
#let tint = luma(94%)

#set page(
  paper: "<% if paper == "a4" %>a4<% else %>us-letter<% endif %>",
  margin: (x: 22mm, top: 20mm, bottom: 24mm),
)
#set text(font: ("New Computer Modern", "Libertinus Serif"), size: << size >>pt)
#set heading(bookmarked: false)
#set par(leading: 0.58em, spacing: 1em)
#show math.equation: set text(weight: 400)
#show math.equation.where(block: true): set align(left)
#set math.mat(column-gap: 0.9em, row-gap: 0.25em)

// A booklet starts on a fresh page and is numbered "page x of y". The class's PDF is split at the bookmarks.
#let booklet(footer, body) = context {
  let start = here()
  set page(footer: context {
    let ends = query(selector(<booklet-end>).after(start))
    let count = if ends != () { counter(page).at(ends.first().location()).first() }
    set text(size: 0.8em, fill: faint)
    grid(columns: (80%, 1fr), align: (left, right), footer, [Page #counter(page).display() of #count])
  })
  counter(page).update(1)
  place(hide(heading(bookmarked: true, footer)))
  body
  [#metadata(none) <booklet-end>]
}

// Its argument, scaled down if it is wider than the line.
#let fitted(body) = layout(line => {
  let width = measure(body).width
  if width > line.width { scale(line.width / width * 100%, reflow: true, box(width: width, body)) } else { body }
})

#let formula(body, fit: false) = block(inset: (left: 1.5em), spacing: 0.9em, if fit { fitted(body) } else { body })
#let aside(body) = text(size: 0.9em, fill: faint, body)
#let answer-label(body) = text(font: "DejaVu Sans Mono", size: 0.7em, fill: faint, body)
// Words on the left, and a few more against the right margin.
#let spread(words, tail) = grid(columns: (1fr, auto), column-gutter: 1em, align: (left + bottom, right + bottom), words, tail)
#let ruled(body) = block(sticky: true, width: 100%, stroke: (bottom: 0.4pt), inset: (bottom: 0.45em), above: 1.7em, below: 0.9em, body)

#let masthead(course, title, tail) = block(width: 100%, stroke: (bottom: 0.8pt), inset: (bottom: 0.7em), grid(
  columns: (72%, 1fr), align: (left + bottom, right + bottom),
  [#course #block(above: 0.9em, text(size: 1.6em, weight: "bold", title))], tail,
))
#let problem(title, points) = ruled(spread(text(size: 1.15em, weight: "bold", title), aside(points)))
#let lettered(letter, points) = strong(letter) + h(0.5em) + aside[\[#points\]] + h(0.5em)
#let step(title) = v(0.2em) + emph[#title.] + h(0.3em)
// A block that stays on one page, unless it is too long for that.
#let unbroken(body, ..style) = context block(
  width: 100%, breakable: measure(body, width: page.width - 44mm).height > 120mm, ..style, body,
)
#let together = unbroken.with(sticky: true)
#let blank = box(width: 1fr, line(length: 100%, stroke: 0.4pt))

// A box to write in.
#let answer-box(height, label, body) = block(width: 100%, stroke: 0.4pt + faint, inset: (x: 5pt, y: 3pt), breakable: false, {
  block(width: 100%, below: 0pt, align(right, answer-label(label)))
  grid(columns: (0pt, 1fr), align: horizon, box(height: height), body)
})
#let result(labels, body) = unbroken(fill: tint, inset: 5pt, {
  spread(strong[Answer], answer-label(labels))
  body
})
// A typical mistake, the points that it earns, and the answer that it gives.
#let slip-name(name, points) = text(fill: faint, [#name: #strong(points)])
#let slip(name, points, body) = box(inset: (left: 1.7em, bottom: 0.3em), baseline: top, stack(spacing: 0.8em, slip-name(name, points), body))
#let plot(path, caption) = block(width: 100%, breakable: false, align(center, {
  scale(80%, reflow: true, image(path))
  aside(caption)
}))

<< body >>
