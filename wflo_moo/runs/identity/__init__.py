"""What identifies a problem or an algorithm, so that stored runs are known to be theirs."""
