package fuzztest

import (
	"bytes"
	"math/rand/v2"
	"runtime"
	"strings"
	"testing"
	"unicode"

	"stagewright/device"
)

// FuzzListener plays both sides of a line to a Listener, in turn at each "|".
func FuzzListener(f *testing.F) {
	random := rand.New(rand.NewPCG(2, 2))
	for i, u := range units {
		commands := u.commands()
		for range 5 * *seeds {
			var talk []string
			for range 40 {
				reply := pick(random, []string{"", "*", "*0:"}) + pick(random, pick(random, [][]string{extremes, oddReplies}))
				talk = append(talk, u.frame(drawCommand(random, commands)), u.frame(reply))
			}
			f.Add(uint8(i), strings.Join(talk, "|"))
		}
	}
	f.Fuzz(func(t *testing.T, unitNumber uint8, talk string) {
		u := unitOf(unitNumber)
		for _, frame := range []func(string) string{strings.Clone, u.frame} {
			listener := u.model.(device.Lexicon).Listen()
			for i, piece := range strings.Split(talk, "|") {
				for _, message := range listener.Hear(i%2 == 0, []byte(frame(piece))) {
					if strings.ContainsFunc(message.Text, unicode.IsControl) {
						t.Errorf("%q is not printable", message.Text)
					}
				}
			}
		}
	})
}

func liveHeap() int64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}

func TestAListenerKeepsLittleOfAnEndlessStream(t *testing.T) {
	for _, u := range units {
		// A line that never ends, a telegram that never does, and questions that are never answered.
		for _, stream := range [][2]string{{"", "9"}, {"\x02", "9"}, {"", u.frame("?PVEL1" + strings.Repeat("0", 50))}} {
			listener, before := u.model.(device.Lexicon).Listen(), liveHeap()
			chunk := bytes.Repeat([]byte(stream[1]), 512/len(stream[1]))
			for _, sent := range []bool{false, true} {
				listener.Hear(sent, []byte(stream[0]))
				for range 512 {
					listener.Hear(sent, chunk)
				}
			}
			if kept := liveHeap() - before; kept > 128<<10 {
				t.Errorf("%s keeps %d bytes of %q", u.model.ID(), kept, stream)
			}
			runtime.KeepAlive(listener)
		}
	}
}
