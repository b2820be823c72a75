<# The steps, answer and plots of one worked solution, in a key or by itself. #>
<% for step in working.steps %>

#step[<% if working.numbered %><< loop.index >>\. <% endif %><< step.title >>]
<< (step.blocks | run_together(44, step.title) if working.numbered else step.blocks) | blocks(44) >>
<% endfor %>

<% if working.answer | length == 1 and working.answer[0].formula is narrower_than(35 - 0.45 * working.labels | length) and not working.note %>
#unbroken(fill: tint, inset: 5pt, {
  metadata("short")
  place(horizon, strong[Answer])
  place(horizon + right, answer-label[<< working.labels >>])
  pad(left: 3.8em, right: << working.labels | length >> * 0.43em)[<< working.answer[0].formula | lines(43) >>]
})
<% elif working.answer %>
#result[<< working.labels >>][
<% filter mark_if_short %>
<< working.answer | blocks(43) >>
<% if working.note %>

#aside[<< working.note >>]
<% endif %>
<% endfilter %>
]
<% endif %>
<% for plot, caption in working.plots %>
#plot("<< plot | picture >>")[<< caption >>]
<% endfor %>
