"""Linear and mixed-integer programs and their engines. Only this package imports OR-Tools."""
