--
-- PostgreSQL database dump
--
SET client_encoding = 'UTF8';
CREATE TABLE public.posts (id integer NOT NULL, body text, data bytea, doc jsonb, short character(120));
COPY public.posts (id, body, data, doc, short) FROM stdin;
1	It's\n\\<img src="/files/ef1955ae-757c-8b96-ac83-248350331bd3.gif" data-entity-uuid="ef1955ae-757c-8b96-ac83-248350331bd3" data-entity-type="file">	\\x3c696d67207372633d222f66696c65732f65663139353561652d373537632d386239362d616338332d3234383335303333316264332e6769662220646174612d656e746974792d757569643d2265663139353561652d373537632d386239362d616338332d3234383335303333316264332220646174612d656e746974792d747970653d2266696c65223e	\N	\N
2	Plain	\N	\N	\N
3	Café	\N	{"a": "/files/ef1955ae-757c-8b96-ac83-248350331bd3.gif"}	\N
4	\N	\N	\N	/files/ef1955ae-757c-8b96-ac83-248350331bd3.gif                                          
\.
ALTER TABLE ONLY public.posts ADD CONSTRAINT posts_pkey PRIMARY KEY (id);
