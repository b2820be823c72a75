<# The steps, answer and plots of one worked solution, in a key or by itself. #>
<% for step in working.steps %>

#step[<% if working.numbered %><< loop.index >>\. <% endif %><< step.title >>]
<< step.blocks | blocks(44) >>
<% endfor %>

<% if working.answer %>
#result[<< working.labels >>][
<< working.answer | blocks(43) >>
<% if working.note %>

#aside[<< working.note >>]
<% endif %>
]
<% endif %>
<% for plot, caption in working.plots %>
#plot("<< plot | picture >>")[<< caption >>]
<% endfor %>
