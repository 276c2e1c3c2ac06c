"""What turns a rule of the workflow into a job, and what checks the results."""
