<# One student's worked key. #>
#booklet[Key: << sheet.footer >>][
#masthead[<< sheet.course >>][<< sheet.title >>][#strong[<% if sheet.brief %>Brief<% else %>Worked<% endif %> key] \ Variant #strong[<< sheet.code >>]]

<< sheet.owner >>
<% for problem in sheet.problems %>

#problem[<< problem.heading >>][<< problem.points | points >>]
<< problem.lead | run_together(44) | blocks(44) >>
<% if problem.figure %>
<% with figure = problem.figure %>
<% include "figure.typ" %>
<% endwith %>
<% endif %>
<% for part in problem.parts %>

<% if not loop.first %>
#v(0.7em)
<% endif %>
#together[<% filter mark_if_short %><% if part.heading %>#lettered[<< part.heading >>][<< part.points | points >>];<% endif %>
<< part.statement | run_together(44) | blocks(44) >><% endfilter %>]
<% with working = part.working %><% include "working.typ" %><% endwith %>
<% endfor %>
<% endfor %>
]
