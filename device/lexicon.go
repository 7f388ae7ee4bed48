package device

// Command is one command of a manual, and the place that offers it.
type Command struct {
	Name   string // how a line with it starts, after any address: "?PVEL"
	Syntax string // "?PVEL<n>"
	Help   string // one sentence

	Page  string // of the window: "Move"
	Shell string // the start of a stagectl command line: "move", "do velocity"
	// Reason says why no page offers it, or what Stagewright sends it for by itself.
	Reason string
}

// Message is one line or telegram, in either direction.
type Message struct {
	Text    string // printable, with framing bytes by their names: "<STX>P<ETX>"
	Meaning string // "" if it is not known
	Polling bool   // one of the queries that watch an axis, or its reply
}

// Listener cuts the bytes of one connection into messages, and explains them.
type Listener interface {
	// Hear takes the next bytes, and returns the messages that they complete. It keeps only a bounded rest.
	Hear(sent bool, data []byte) []Message
}

// Lexicon is a Model that can explain its commands.
type Lexicon interface {
	// Commands lists every command of the manual, those of the table too.
	Commands() []Command
	Listen() Listener
}
