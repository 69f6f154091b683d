"""`alb edit`: a board in the browser, on which the check follows each move and the solver finishes the job."""
