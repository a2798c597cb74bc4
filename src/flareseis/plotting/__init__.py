"""Drawing shared by the workflow and the commands. It reads tables and solves nothing."""
