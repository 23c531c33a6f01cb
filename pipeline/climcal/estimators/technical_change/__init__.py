"""Technical change in abatement costs, estimated from IAM scenarios."""
