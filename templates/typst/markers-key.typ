<# One variant's questions and answers, with what typical mistakes would give and earn. #>
#booklet[Marker’s key: << sheet.footer >>][
#set text(size: 9pt)
#spread[#text(size: 12pt, weight: "bold")[Variant << sheet.code >>]#h(1em)<< sheet.owner >>][<< sheet.points | points >>]
#aside[In grey: typical mistakes, each with a suggested mark. The last pages explain each.]
<% for problem in sheet.problems %>
<% for part in problem.parts %>

#unbroken(sticky: <% if part.slips %>true<% else %>false<% endif %>, stroke: (top: 0.4pt), inset: (top: 0.6em))[
<% filter mark_if_short %>
#spread[#strong[<< problem.number >><< part.heading >>]#h(0.5em)<< part.title >>#h(1em)#answer-label[<< part.label >>]][#strong[<< part.points | points >>]]
#text(size: 8pt, style: "italic")[
<< (problem.lead * loop.first + part.statement) | run_together(50) | blocks(50) >>
]
<< part.working.answer | blocks(47) >>

<< part.remarks | blocks(47) >>
<% if part.working.note %>

#aside[<< part.working.note >>]
<% endif %>
<% endfilter %>
]
#text(size: 8pt)[
<% for slip in part.slips %>
<% if slip.formula is narrower_than(48) %>
#slip[<< slip.name >>][<< slip.points >>][<< slip.formula >>]
<% else %>
#block(sticky: true, inset: (left: 1.7em), slip-name[<< slip.name >>][<< slip.points >>])
<< slip.formula | lines(50) >>
<% endif %>
<% endfor %>
]
<% endfor %>
<% endfor %>
]
