# Rewrites the generated files: the object list in src/Makevars, the Rcpp
# exports, NAMESPACE and the help pages. Run it from the package's root.
sources <- union(
  "RcppExports.cpp",
  sort(list.files("src", "[.]cpp$", recursive = TRUE), method = "radix")
)
objects <- paste0("  ", sub("cpp$", "o", sources), collapse = " \\\n")
makevars <- readLines("src/Makevars")
settings <- makevars[seq_len(grep("^OBJECTS", makevars))]
writeLines(c(settings, objects), "src/Makevars")
Rcpp::compileAttributes()
roxygen2::roxygenise(load_code = "source")
