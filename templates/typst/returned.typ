<# A marked paper exam: the marks, the student's own pages with notes in the margin, and any solutions. #>
#let tones = (rgb("14703f"), rgb("855100"), rgb("b3261e"), faint)  // right, partly right, wrong, and the rest
#let note(tone, name, points, body) = block(width: 100%, stroke: (left: 1.5pt + tone), inset: (left: 5pt, y: 2pt), {
  set text(size: 9.5pt)
  set par(spacing: 0.95em)
  spread(name, text(size: 1.3em, weight: "bold", fill: tone, points))
  body
})
// The page is wider than the paper, so that the handwriting keeps its size.
// Each note stands level with its part, as far as the others and the foot of the page allow.
#let scanned(path, notes) = page(width: 270mm, margin: (x: 8mm, top: 8mm, bottom: 16mm), layout(room => {
  let (margin, gap) = (58mm, 4mm)
  let picture = image(path, width: room.width - margin - gap)
  if measure(picture).height > room.height { picture = image(path, height: room.height) }
  place(box(stroke: 0.4pt + luma(75%), picture))
  let heights = notes.map(((_, body)) => measure(body, width: margin).height + gap)
  let free = 0pt
  for (at, (level, body)) in notes.enumerate() {
    let y = calc.max(free, calc.min(level * measure(picture).height, room.height - heights.slice(at).sum()))
    place(top + right, dy: y, box(width: margin, align(left, body)))
    free = y + heights.at(at)
  }
}))

#booklet[<< exam.title >> · << who >>][
#masthead[<< exam.course >>][<< exam.title >>][#strong[<< who >>]]

#text(size: 1.3em, weight: "bold")[<< summary[0] >>]

<< summary[1:] | blocks(44) >>

#table(
  columns: (1fr, 1fr, auto), align: (left, left, right), stroke: (x: none, y: 0.4pt + luma(80%)), inset: (x: 2pt, y: 6pt),
<% for note in notes %>
  [<< note.name >>], text(fill: tones.at(<< note.tone >>))[<< note.verdict >>], strong[<< note.points >>],
<% endfor %>
)

#aside[Your own pages follow, with the marks and comments beside your work.]
<% for image, beside in pages %>
#scanned("<< image | picture >>", (
<% for level, note in beside %>
  (<< level >>%, note(tones.at(<< note.tone >>))[<< note.name >>][<< note.points >>][
<< note.blocks | blocks(16) >>
<% if note.continued %>The comments on this part follow your pages.<% endif %>
  ]),
<% endfor %>
))
<% endfor %>
<% for heading, blocks in sections %>

#ruled(strong[<< heading >>])
<< blocks | blocks(44) >>
<% endfor %>
<% for heading, statement, working in solutions %>

#ruled(strong[<< heading >>])
<< statement | blocks(44) >>
<% include "working.typ" %>
<% endfor %>
]
