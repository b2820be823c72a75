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

// Words on the left, and a few more against the right margin. A grid would set each of them twice.
// The empty box and the word joiner take the gap along, if the tail needs a line of its own.
#let spread(words, tail) = block(width: 100%, [#words#h(1em)#box()#h(1fr)#sym.wj#box(align(right, tail))])

// A booklet starts on a fresh page and is numbered "page x of y". The class's PDF is split at the bookmarks.
#let booklet(footer, body) = context {
  let start = here()
  set page(footer: context {
    set text(size: 0.8em, fill: faint)
    let end = query(selector(<booklet-end>).after(start)).at(0, default: none)
    if end != none { spread(footer)[Page #counter(page).display() of #counter(page).at(end.location()).first()] }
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

// A displayed equation is a block already, and is set quicker without another round it.
#let formula(body, fit: false) = {
  let indented = (inset: (left: 1.5em), spacing: 0.9em)
  let is-block = [#body].func() == math.equation and body.block
  if is-block and not fit { set block(..indented); body } else { block(..indented, if fit { fitted(body) } else { body }) }
}
#let aside(body) = text(size: 0.9em, fill: faint, body)
#let answer-label(body) = text(font: "DejaVu Sans Mono", size: 0.7em, fill: faint, body)
#let ruled(body) = block(sticky: true, width: 100%, stroke: (bottom: 0.4pt), inset: (bottom: 0.45em), above: 1.7em, below: 0.9em, body)

#let masthead(course, title, tail) = block(width: 100%, stroke: (bottom: 0.8pt), inset: (bottom: 0.7em), grid(
  columns: (72%, 1fr), align: (left + bottom, right + bottom),
  [#course #block(above: 0.9em, text(size: 1.6em, weight: "bold", title))], tail,
))
#let problem(title, points) = ruled(spread(text(size: 1.15em, weight: "bold", title), aside(points)))
#let lettered(letter, points) = strong(letter) + h(0.5em) + aside[\[#points\]] + h(0.5em)
#let step(title) = v(0.2em) + emph[#title.] + h(0.3em)
// A block that stays on one page, unless it is too long for that. Measuring takes as long as setting.
#let unbroken(body, ..style) = if metadata("short") in [#body].at("children", default: ()) {
  block(width: 100%, breakable: false, ..style, body)
} else {
  context block(width: 100%, breakable: measure(body, width: page.width - 44mm).height > 120mm, ..style, body)
}
#let together = unbroken.with(sticky: true)
#let blank = box(width: 1fr, line(length: 100%, stroke: 0.4pt))

// A box to write in.
#let answer-box(height, label, body) = block(width: 100%, stroke: 0.4pt + faint, inset: (x: 5pt, y: 3pt), breakable: false, {
  block(width: 100%, below: 0pt, align(right, answer-label(label)))
  stack(dir: ltr, block(height: height), align(horizon, block(width: 100%, body)))
})
#let result(labels, body) = unbroken(fill: tint, inset: 5pt, {
  spread(strong[Answer], answer-label(labels))
  body
})
// A typical mistake, the points that it earns, and the answer that it gives.
#let slip-name(name, points) = text(fill: faint, [#name: #strong(points)])
#let slip(name, points, body) = box(inset: (left: 1.7em, bottom: 0.3em), baseline: top, {
  set par(leading: 0.8em)
  slip-name(name, points) + linebreak() + body
})
#let plot(path, caption) = block(width: 100%, breakable: false, align(center, {
  scale(80%, reflow: true, image(path))
  aside(caption)
}))

<< body >>
