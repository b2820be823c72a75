<# The worked solution of one problem. #>
#booklet[<< title >>][
#masthead[Worked solution][<< title >>][<< method >>]

<< statement | blocks(44) >>
<% include "working.typ" %>
]
