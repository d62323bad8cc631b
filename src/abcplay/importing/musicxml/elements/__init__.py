"""What each kind of MusicXML element means."""
