"""Paper exams: the codes on printed pages, and reading, straightening and keeping their scans."""
