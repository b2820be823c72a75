<# Sections of prose and formulas: a student's feedback, or the guide in front of the marker's key. #>
#booklet[<< title >>][
#text(size: 1.4em, weight: "bold")[<< title >>]
<% for heading, blocks in sections %>

<% if heading %>
#ruled(strong[<< heading >>])
<% endif %>
<< blocks | blocks(44) >>
<% if figures is defined and heading in figures %>
<% with figure = figures[heading] %>
<% include "figure.typ" %>
<% endwith %>
<% endif %>
<% endfor %>
]
