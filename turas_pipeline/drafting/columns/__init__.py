"""What a file's columns show, alone and beside their siblings."""
