"""What the office tells the public: announcements over the speakers, and their wording."""
