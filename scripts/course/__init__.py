"""The built-in lessons: a builder, and one file for each lesson, named as its `.pcpa` file is."""
