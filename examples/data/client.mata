# A client that sends again after a timeout, and may give up without closing.
@NFA-explicit
%Alphabet-auto
%Initial idle
%Final idle
idle open ready
ready send waiting
waiting ack ready
waiting timeout retrying
retrying send waiting
retrying give_up idle
ready close idle
