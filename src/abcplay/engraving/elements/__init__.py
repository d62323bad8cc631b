"""The MusicXML for each thing in a score."""
