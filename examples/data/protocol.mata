# Each send gets an ack or a timeout, and whatever is opened is closed.
@NFA-explicit
%Alphabet-auto
%Initial closed
%Final closed
closed open opened
opened send pending
pending ack opened
pending timeout opened
opened give_up failed
opened close closed
failed close closed
