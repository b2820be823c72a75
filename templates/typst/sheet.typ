<# One student's sheet. #>
#booklet[<< sheet.footer >>][
#masthead[<< sheet.course >>][<< sheet.title >>][Variant #strong[<< sheet.code >>] \ << sheet.points | points >>]
<< position("name") >>
#v(<< 0.3 if sheet.name or sheet.id else 1.2 >>em)
#grid(
  columns: (62%, 1fr), column-gutter: 4%,
  [Name: <% if sheet.name %>#strong[<< sheet.name >>]<% else %>#blank<% endif %>],
  [ID: <% if sheet.id %>#strong[<< sheet.id >>]<% else %>#blank<% endif %>],
)
<< position("end") >>

<< sheet.instructions | blocks(40) >>

<% if not sheet.instructions %>Write each answer in its box. <% endif %><< sheet.rule >>
<% for problem in sheet.problems %>

#problem[<< problem.heading >>][<< problem.points | points >>]
<% if problem.lead %>
#together[<< problem.lead | blocks(40) | mark_if_short >>]
<% endif %>
<% if problem.figure %>
<% with figure = problem.figure %>
<% include "figure.typ" %>
<% endwith %>
<% endif %>
<% for part in problem.parts %>

#v(0.3em)
#together[<% filter mark_if_short %><< position("room", part.label) >><% if part.heading %>#lettered[<< part.heading >>][<< part.points | points >>];<% endif %>
<< part.statement | blocks(40) >>

<< part.rule >><% endfilter %>]
<% if part.room %>
#block(height: << part.room >>mm, spacing: 0pt, sticky: true, breakable: false)
#v(1fr)
<% endif %>
<< position("box", part.label) >>
<% for row in part.boxes %>
#block(sticky: <% if loop.last %>false<% else %>true<% endif %>, above: 0.5em, stack(dir: ltr, spacing: 0.5em,
<% for box in row %>
  block(width: (100% + 0.5em) / << row | length >> - 0.5em, answer-box(<< box.height >>mm)[<< box.label >>][
    << box.prompt >> <% for choice in box.choices %>#box[$square$ << choice >>]#h(1em) <% endfor %>
  ]),
<% endfor %>
))
<% endfor %>
<< position("end", part.label) >>
<% endfor %>
<% endfor %>
]
