"""What the engines count. Every plant rule is translated into these few terms, and the engines know no rule."""
