package mx4q

import (
	"cmp"
	"fmt"
	"regexp"

	"stagewright/device"
	"stagewright/device/internal/drive"
)

// watching matches what the status, a motion and the signals send again and again.
var watching = regexp.MustCompile(`^(@.|[SEFPKO]|I.)$`)

// bystander is the device.Listener.
type bystander struct {
	rest     map[bool][]byte // by whether it was sent
	selected string          // the unit, in words
	lastSent string          // the bytes
	request  utterance
	polling  bool
	echoDue  bool // nothing has come since lastSent
}

func (model) Listen() device.Listener {
	return &bystander{rest: map[bool][]byte{}, selected: "The selected unit"}
}

func (b *bystander) Hear(sent bool, data []byte) (messages []device.Message) {
	const longest = 64
	flush := func(sent bool) {
		if bytes := b.rest[sent]; len(bytes) > 0 {
			b.rest[sent] = nil
			meaning, polling := b.explain(sent, string(bytes))
			messages = append(messages, device.Message{Text: drive.Spelled(bytes), Meaning: meaning, Polling: polling})
		}
	}
	if sent {
		flush(false) // the host has given up on the rest of a reply
	}
	for _, next := range data {
		alone := next == ack || next == nak
		if alone || next == stx {
			flush(sent)
		}
		b.rest[sent] = append(b.rest[sent], next)
		if n := len(b.rest[sent]); alone || n >= longest || n > 1 && b.rest[sent][n-2] == etx {
			flush(sent)
		}
	}
	return messages
}

func (b *bystander) explain(sent bool, bytes string) (meaning string, polling bool) {
	echo := !sent && b.echoDue && bytes == b.lastSent
	if b.echoDue = sent; sent {
		b.lastSent = bytes
	}
	n := len(bytes)
	switch {
	case echo:
		return "The adapter's echo", b.polling
	case bytes[0] == ack && sent:
		return "The reply has arrived", b.polling
	case bytes[0] == ack:
		return b.selected + " has received it", b.polling
	case bytes[0] == nak && sent:
		b.polling = false
		return "Asks for the reply once more", false
	case bytes[0] == nak:
		return b.selected + " has not understood it", false
	case n < 3 || bytes[0] != stx || bytes[n-2] != etx:
		return "No whole telegram", false
	}
	text := bytes[1 : n-2]
	u, valid := parseUtterance(text)
	if sent {
		b.request, b.polling = u, false
	}
	switch sum := checksum(text); {
	case sum != bytes[n-1]:
		return fmt.Sprintf("The checksum is wrong; %02X is due", sum), false
	case sent && valid:
		b.polling = watching.MatchString(u.name())
		return b.explainSent(u), b.polling
	case valid && u.hasValue && u.letter == b.request.letter:
		return b.selected + " answers: " + explainReply(b.request, u), b.polling
	}
	return "", false
}

func (b *bystander) explainSent(u utterance) string {
	if u.letter == "@" && u.hasValue {
		b.selected = fmt.Sprintf("Axis %d", u.value)
		return fmt.Sprintf("Lets axis %d listen", u.value)
	}
	return b.selected + ": " + cmp.Or(explainCommand(u), "no command of the manual")
}
