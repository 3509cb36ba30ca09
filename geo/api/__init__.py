"""What every API view shares: parameters, questions, records, errors and lanes."""
