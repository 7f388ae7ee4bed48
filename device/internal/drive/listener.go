package drive

import (
	"bytes"
	"fmt"
	"strings"

	"stagewright/device"
)

// LineListener is a device.Listener for a protocol whose lines end with CR or LF.
type LineListener struct {
	// Explain is given a line that was sent and "", or the last such line and a reply.
	Explain func(sent, reply string) (meaning string, polling bool)

	lastSent string
	rest     map[bool][]byte
}

// Hear implements device.Listener.
func (l *LineListener) Hear(sent bool, data []byte) (messages []device.Message) {
	const longest = 512 // bytes without a line end count as a line
	if l.rest == nil {
		l.rest = map[bool][]byte{}
	}
	for _, b := range data {
		ends := b == '\r' || b == '\n'
		if !ends {
			l.rest[sent] = append(l.rest[sent], b)
		}
		if line := l.rest[sent]; ends && len(bytes.TrimSpace(line)) > 0 || len(line) >= longest {
			message, reply := device.Message{Text: Spelled(line)}, string(line)
			if l.rest[sent] = nil; sent {
				l.lastSent, reply = reply, ""
			}
			message.Meaning, message.Polling = l.Explain(l.lastSent, reply)
			messages = append(messages, message)
		}
	}
	return messages
}

// Spelled makes bytes printable.
func Spelled(data []byte) string {
	names := map[byte]string{0x02: "STX", 0x03: "ETX", 0x06: "ACK", 0x0A: "LF", 0x0D: "CR", 0x15: "NAK"}
	var text strings.Builder
	for _, b := range data {
		switch name, named := names[b]; {
		case named:
			text.WriteString("<" + name + ">")
		case b < ' ' || b > '~':
			fmt.Fprintf(&text, "<%02X>", b)
		default:
			text.WriteByte(b)
		}
	}
	return text.String()
}
