"""Taking from pasted text what is no part of a formula."""
