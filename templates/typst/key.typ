<# One student's worked key. #>
#booklet[Key: << sheet.footer >>][
#masthead[<< sheet.course >>][<< sheet.title >>][#strong[Worked key] \ Variant #strong[<< sheet.code >>]]

<< sheet.owner >>
<% for problem in sheet.problems %>

#problem[<< problem.heading >>][<< problem.points | points >>]
<< problem.lead | blocks(44) >>
<% for part in problem.parts %>

<% if not loop.first %>
#v(0.7em)
<% endif %>
#together[#strong[<< part.heading >>]#h(0.5em)#aside[\[<< part.points | points >>\]]#h(0.3em)
<< part.statement | blocks(44) >>]
<% with working = part.working %><% include "working.typ" %><% endwith %>
<% endfor %>
<% endfor %>
]
