<# The steps, answer and plots of one worked solution, in a key or by itself. #>
<% for step in working.steps %>

#step[<< loop.index >>\. << step.title >>]
<< step.blocks | blocks(44) >>
<% endfor %>

#result[<< working.labels >>][
<< working.answer | blocks(43) >>
<% if working.note %>

#aside[<< working.note >>]
<% endif %>
]
<% for plot, caption in working.plots %>
#plot("<< plot | picture >>")[<< caption >>]
<% endfor %>
