#!/usr/bin/env python3
from takadai.cli import main

if __name__ == "__main__":
    main()
