"""Reading and writing any file safely: encodings, XML, archives and atomic writes."""
