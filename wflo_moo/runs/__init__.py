"""One algorithm on one problem: the job, its loop, its budget and its history."""
