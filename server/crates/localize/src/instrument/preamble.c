/* The program, unrolled for its failing tests and relaxed, as in CFaults.

   Each failing test has a scope, with its own copy of the program. All scopes share the relaxation
   variables: while _rvN is true, component N does what C says. The one assertion, at the end, says
   that some scope fails. So a counterexample to it is a diagnosis, whose cost is the sum of the
   weights of the variables that are false.

   For a model checker, define NONDET; CBMC needs no definition. Otherwise this is an ordinary
   program. It says which tests pass, and takes the unhealthy components as arguments:

       N[:SCOPE[:EXECUTION]]=CHOICE

   Executions count from 1. A choice is `skipped`, `true`, `false`, a number, or a text to print. */

#include <assert.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
